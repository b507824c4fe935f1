/** How tabs tell each other of a write, and take turns at a storage. */
import { attempt } from '../../util/values';
import { orElse } from './maybe-async';
import { databases, type TextStorage } from './storage';

/**
 * A tab reads `localStorage` from a copy of its own, which another tab's write takes some
 * milliseconds to reach. So the writer keeps its turn for this many more.
 */
const SETTLING_TIME = 50;

function openChannel(key: string): (BroadcastChannel & { unref?(): void }) | undefined {
  return attempt(() => new BroadcastChannel(`notifying:${key}`));
}

/** Tells all who follow `key` that its text may have changed, or is removed from a database. */
export function announce(key: string, clearedDatabase?: string): void {
  const channel = openChannel(key);
  channel?.postMessage(clearedDatabase ?? null);
  channel?.close();
}

export interface TabListener {
  /** Like the function `announce`, but this listener does not hear it. */
  announce(): void;
  close(): void;
}

/**
 * Calls `onChange` when the text at `key` may have changed. A removal is told apart where the storage
 * allows, as a new user's text may be there before a busy tab gets to look.
 */
export function listenToTabs(
  storage: TextStorage,
  key: string,
  onChange: (isRemoved: boolean) => void,
): TabListener {
  const channel = openChannel(key);
  function onStorage({ key: changed, storageArea, newValue }: StorageEvent): void {
    // `localStorage.clear()` gives no key.
    if ((changed ?? key) === key) onChange(storageArea === storage && newValue === null);
  }
  if (channel)
    channel.onmessage = ({ data }) => onChange(data === databases.get(storage.setItem)?.name);
  // Listening must not keep a process alive.
  channel?.unref?.();
  globalThis.addEventListener?.('storage', onStorage);
  return {
    announce: () => channel?.postMessage(null),
    close() {
      channel?.close();
      globalThis.removeEventListener?.('storage', onStorage);
    },
  };
}

export function hasLocks(): boolean {
  return !!globalThis.navigator?.locks;
}

/** Runs `step` while no other tab has its turn at `key`. Call it only if `hasLocks`. */
export function inTurn(key: string, step: () => unknown): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const run = (): unknown => orElse(async () => resolve(await step()), reject);
    async function takeTurn(): Promise<void> {
      await run();
      if (globalThis.document) await new Promise((end) => setTimeout(end, SETTLING_TIME));
    }
    // A sandboxed frame may be refused the lock, and writes without.
    navigator.locks.request(`notifying:${key}`, takeTurn).catch(run);
  });
}
