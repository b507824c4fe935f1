/**
 * Shared types other than Y.Map and Y.Array, such as Y.Text, pass into the state as they are. One can
 * have only one place in a document, and is emptied when it leaves. So storing it again stores a
 * copy, which then takes its place in the state.
 */
import type * as Y from 'yjs';
import { storedOf, type BoundType } from './bound-types';
import type { Converter } from './convert';

export type PassedType = Y.AbstractType<unknown>;

/** A place that has got a copy in the document, while the state still has the original there. */
export interface Copied {
  readonly bound: BoundType;
  /** Missing for an array's item. */
  readonly name: string | undefined;
  readonly original: PassedType;
  readonly copy: PassedType;
}

/** For each one that a local edit has removed, a copy from just before, or the one in its place. */
export const lastCopies = /* @__PURE__ */ new WeakMap<PassedType, PassedType>();

/** Looks after them while one batch of writes is made to the document. */
export class PassThrough {
  readonly copied: Copied[] = [];
  readonly removed: PassedType[] = [];

  constructor(readonly converter: Converter) {}

  /** What to give to Yjs for `encoded`. */
  toStore(encoded: unknown, bound: BoundType, name?: string): unknown {
    if (!this.converter.passes(encoded)) return storedOf(encoded);
    let copy = encoded;
    while (lastCopies.has(copy)) copy = lastCopies.get(copy)!;
    if (copy.doc) copy = copy.clone();
    if (copy !== encoded) this.copied.push({ bound, name, original: encoded, copy });
    return copy;
  }

  /** Call it just before `stored` is deleted. */
  readonly rescue = (stored: unknown): void => {
    const { converter } = this;
    if (converter.passes(stored)) {
      lastCopies.set(stored, stored.clone());
      this.removed.push(stored);
    } else if (stored instanceof converter.YMap || stored instanceof converter.YArray) {
      stored.forEach(this.rescue);
    }
  };
}
