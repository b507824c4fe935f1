/**
 * Shared types other than Y.Map and Y.Array, such as Y.Text, pass into the state as they are. One can
 * have only one place in a document, and is emptied when it leaves. So storing it again stores a
 * copy, which then takes its place in the state.
 */
import type * as Y from 'yjs';
import { rawItems, spliceAt } from '../../data/items';
import { RENEW, renew } from '../../data/write';
import { storedOf, WalkFrom, type BoundType } from './bound-types';
import type { Converter } from './convert';
import { fromName } from './format';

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
const lastCopies = /* @__PURE__ */ new WeakMap<PassedType, PassedType>();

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

/**
 * A row that is in several places has a copy in each, but can hold only one. That is the one in the
 * longest list, as the others are likely selections. So this gives the length of the list around.
 */
export function rankOf(place: BoundType | undefined): number {
  if (!place) return 0;
  return (
    place.items?.length ?? ((place.kind === 'map' && place.children?.size) || rankOf(place.parent))
  );
}

/**
 * Whether the state is to take the copy that was made for `bound`. `homes` has the original's
 * container, in each binding of its document.
 */
export function shouldAdopt(bound: BoundType, homes: (BoundType | undefined)[]): boolean {
  const staysAt = (home: BoundType | undefined): boolean =>
    home !== bound && !!home?.live && home.node === bound.node && rankOf(home) >= rankOf(bound);
  return bound.live && !!bound.node && !homes.some(staysAt);
}

/** Puts the copy into the state, unless the original has left its place there too. */
export function adoptCopy({ bound, name, original, copy }: Copied): void {
  const node = bound.node!;
  // Typing goes on in this copy, so that is where to look if the original is stored again.
  if (lastCopies.has(original)) lastCopies.set(original, copy);
  if (name === undefined) {
    const index = bound.items!.lastIndexOf(original);
    if (rawItems(node.target)[index] === original)
      spliceAt(node, RENEW, index, 1, [(bound.items![index] = copy)]);
  } else {
    const key = fromName(name, bound.kind, new WalkFrom());
    if (node.read(key) === original) renew(node, key, copy);
  }
}
