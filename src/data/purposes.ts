import { nodeOf, nodeOfEitherForm } from '../core/ports/graph';

/**
 * What data is being read for, given by what counts besides enumerable, string-keyed values. A
 * getter without a setter never counts.
 */
export interface Purpose {
  /** Properties that are not enumerable. */
  readonly hidden?: true;
  readonly symbols?: true;
  /** Getter-setter pairs, by their values. Such a pair may stand for a `#private` field. */
  readonly pairs?: true;
  /** Any setter at all, as a setter that changes something yields a record. */
  readonly setters?: true;
  /** Whether to leave a value out, though its property counts. */
  readonly leavesOut?: (owner: object, value: unknown) => boolean;
}
/** Also for the values in native patches, which are snapshots. */
export const FOR_SNAPSHOT: Purpose = { hidden: true, symbols: true, pairs: true };
/** The default: for `reconcile`, dirty checks and equality. */
export const FOR_COMPARING: Purpose = { symbols: true, pairs: true };
/** For the keys in the paths of native patches. */
export const FOR_NATIVE_PATCH: Purpose = { pairs: true, setters: true };
/** For `toJson` and JSON patches. */
export const FOR_JSON: Purpose = {};
/** For `persist` and Yjs. */
export const FOR_STORAGE: Purpose = { pairs: true, leavesOut: isRebuiltOnLoad };

/**
 * Whether the app's code brings the value back by itself: a derived one, or an instance's function.
 */
function isRebuiltOnLoad(owner: object, value: unknown): boolean {
  return typeof value === 'function'
    ? nodeOfEitherForm(owner)?.kind === 'instance'
    : !!nodeOf(value)?.derived;
}
