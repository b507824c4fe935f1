/** Tells writers of the last moments of a page or process. All share one listener per event. */

/** `final` says that no later chance may come. */
type Listener = (final: boolean) => void;

const listeners = new Set<Listener>();
let pageHidden = false;
let exiting = false;

function tell(final: boolean): void {
  for (const listener of listeners) listener(final);
}

const pageEvents: Record<string, () => void> = {
  visibilitychange: () => isLeaving() && tell(false),
  // IndexedDB may drop a write that starts as late as pagehide.
  beforeunload: () => tell(true),
  pagehide: () => tell((pageHidden = true)),
  pageshow: () => (pageHidden = false),
};
const onExit = (): void => tell((exiting = true));

function listen(on: boolean): void {
  for (const [type, listener] of Object.entries(pageEvents)) {
    globalThis[on ? 'addEventListener' : 'removeEventListener']?.(type, listener, true);
  }
  globalThis.process?.[on ? 'on' : 'off']?.('exit', onExit);
}

/** Whether the process is in its exit listeners, after which not even a microtask may run. */
export function isExiting(): boolean {
  return exiting;
}

/** Whether the page is being unloaded or frozen. */
export function isGoing(): boolean {
  return pageHidden;
}

/** Whether a timer may be put off or never run. */
export function isLeaving(): boolean {
  return pageHidden || globalThis.document?.visibilityState === 'hidden';
}

/** Returns the function that stops listening. */
export function onLeaving(listener: Listener): () => void {
  if (listeners.size === 0) listen(true);
  listeners.add(listener);
  return () => {
    if (listeners.delete(listener) && listeners.size === 0) listen(false);
  };
}
