type Stored = string | null | undefined;

/** Keeps text by key, at once or through promises. `localStorage` is one. */
export interface TextStorage {
  getItem(key: string): Stored | PromiseLike<Stored>;
  setItem(key: string, text: string): unknown;
}

export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}
