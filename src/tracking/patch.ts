import type { JsonValue } from './to-json';

type Operation<Path, Value> =
  | { readonly op: 'add' | 'replace' | 'test'; readonly path: Path; readonly value: Value }
  | { readonly op: 'remove'; readonly path: Path }
  | { readonly op: 'move' | 'copy'; readonly path: Path; readonly from: Path };

/** One operation of RFC 6902. */
export type JsonPatch = Operation<string, JsonValue>;

/**
 * The same operations with arrays of real keys as paths, and snapshots as values. `hole` marks the
 * `undefined` that stands for a hole in an array.
 */
export type NativePatch = Operation<readonly unknown[], unknown> & { readonly hole?: true };

/** What `applyPatch` takes: either format, with any data as its value. */
export type Patch = Operation<string | readonly unknown[], unknown> & { readonly hole?: true };
