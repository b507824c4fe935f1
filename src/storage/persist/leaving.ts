/** Reports when a page or process is about to end, and when a page comes back from the cache. */

/** Whether the page is being unloaded or frozen. */
export let pageHidden = false;
/** Whether the process is in its exit listeners, after which not even a microtask may run. */
export let exiting = false;

/**
 * A set of listeners that share the host's event listeners. Those are attached, by `listen`, only
 * while the set is not empty.
 */
class Listeners<Args extends unknown[]> {
  readonly #all = new Set<(...args: Args) => void>();

  constructor(private readonly listen: (on: boolean) => void) {}

  toggle(listener: (...args: Args) => void, on: boolean): void {
    const wasOn = this.#all.size > 0;
    if (on) this.#all.add(listener);
    else this.#all.delete(listener);
    if (wasOn !== this.#all.size > 0) this.listen(!wasOn);
  }

  tell(...args: Args): void {
    for (const listener of this.#all) listener(...args);
  }
}

function listenToPage(events: Record<string, (event: Event) => void>, on: boolean): void {
  for (const [type, listener] of Object.entries(events)) {
    globalThis[on ? 'addEventListener' : 'removeEventListener']?.(type, listener, true);
  }
}

export type Moment =
  /** The page is hidden, and its timers may be delayed. */
  | 'hidden'
  /** The page or process is ending, so this may be the last chance to write. */
  | 'going'
  /** The page is back from the back/forward cache, and others may have run meanwhile. */
  | 'back';

function comeBack(): void {
  pageHidden = false;
  lifecycle.tell('back');
}

const pageEvents: Record<string, (event: Event) => void> = {
  // These two fire before `pageshow`, and the app may edit in them, so they signal the return too.
  resume: () => pageHidden && comeBack(),
  visibilitychange() {
    if (isHidden()) lifecycle.tell('hidden');
    else if (pageHidden) comeBack();
  },
  pagehide() {
    pageHidden = true;
    lifecycle.tell('going');
  },
  pageshow: (event) => (pageHidden || (event as PageTransitionEvent).persisted) && comeBack(),
};

function onExit(): void {
  exiting = true;
  lifecycle.tell('going');
}

export const lifecycle: Listeners<[Moment]> = new Listeners((on) => {
  listenToPage(pageEvents, on);
  globalThis.process?.[on ? 'on' : 'off']?.('exit', onExit);
});

const unloadEvents = { beforeunload: () => unloading.tell() };

/**
 * IndexedDB may drop a write that starts as late as `pagehide`. Listen only while a write waits, as
 * a `beforeunload` listener can keep a page out of the back/forward cache.
 */
export const unloading: Listeners<[]> = new Listeners((on) => listenToPage(unloadEvents, on));

/** Whether the page is hidden or going, so that a timer may be delayed or never run. */
export function mayLoseTimers(): boolean {
  return pageHidden || isHidden();
}

function isHidden(): boolean {
  return globalThis.document?.visibilityState === 'hidden';
}
