import type { JsonValue } from '../json/to-json';

type PatchOperation<Path, Value> =
  | { readonly op: 'add' | 'replace' | 'test'; readonly path: Path; readonly value: Value }
  | { readonly op: 'remove'; readonly path: Path }
  | { readonly op: 'move' | 'copy'; readonly path: Path; readonly from: Path };

/** One operation of RFC 6902. */
export type JsonPatch = PatchOperation<string, JsonValue>;

interface Marks {
  /** The value, `undefined`, stands for a hole in an array. */
  readonly hole?: true;
  /**
   * The value goes to a setter. The other writes that the setter made have operations of their own,
   * and must not be made twice.
   */
  readonly bare?: true;
}

/** The same operations with arrays of real keys as paths, and snapshots as values. */
export type NativePatch = PatchOperation<readonly unknown[], unknown> & Marks;

/** What `applyPatch` takes: either format, with any data as its value. */
export type Patch = PatchOperation<string | readonly unknown[], unknown> & Marks;
