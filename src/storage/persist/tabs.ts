/** How tabs tell each other of a write. */
import { attempt } from '../../util/values';
import { backupName } from './backups';
import { databases, type TextStorage } from './storage';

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
  const database = databases.get(storage.setItem)?.name;
  function onStorage({ key: changed, storageArea, newValue }: StorageEvent): void {
    // `localStorage.clear()` gives no key.
    if ((changed ?? key) === key) onChange(storageArea === storage && newValue === null);
    else if (database !== undefined && changed === backupName(database, key)) onChange(false);
  }
  if (channel) channel.onmessage = ({ data }) => onChange(data === database);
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
