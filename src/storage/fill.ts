/**
 * Loads stored data into state that the app's code has built. What the data cannot carry, such as
 * classes, functions and derived values, is kept from that state.
 */
import type { Claim, Position } from '../copying/pairs';
import { updateInPlace, type PlanOptions } from '../copying/plan';
import { nodeOf, type Node } from '../core/ports/graph';
import { fieldsOf } from '../data/fields';
import { kindOf } from '../data/kinds';
import { isHooked } from '../data/properties';
import { blankLike } from '../owners/blank';

const WEAKEST_POSITION: Position = { isItem: false, size: 0 };

export interface FillOptions extends Pick<PlanOptions, 'storedAsIs' | 'keyOf' | 'showsSharing'> {
  /**
   * Whether the data omits functions even in plain objects, so that the state's own have to stay.
   */
  readonly keepsFunctions?: boolean;
  /**
   * Whether the state holds its defaults. A hooked instance's field that the data lacks is then
   * taken to be newer than the data, and keeps its default.
   */
  readonly hasDefaults?: boolean;
  /** Whether any other key that the data lacks keeps its default too. */
  keepsDefault?(claim: Claim, key: unknown): boolean;
}

/** For each object, the keys that the data lacked and that have kept their defaults. */
export type KeptDefaults = Map<Node, Set<unknown>>;

/** Reconciles `node` with `data`. Derived values, which are never stored, stay. */
export function fillFrom(node: Node, data: unknown, options: FillOptions): KeptDefaults {
  const standIns = new Map<unknown, Node | undefined>();
  const kept: KeptDefaults = new Map();
  node.pickUpFields();
  updateInPlace(node, data, {
    ...options,
    isStored: true,
    adjustFields(claim, current, wanted) {
      const isInstance = options.hasDefaults && isHooked(claim.node.target);
      for (const [key, value] of current) {
        const isLacking = !wanted.has(key);
        const isDefault = isLacking && (isInstance || options.keepsDefault?.(claim, key));
        const isFunction = isLacking && typeof value === 'function' && options.keepsFunctions;
        if (isDefault) kept.set(claim.node, (kept.get(claim.node) ?? new Set()).add(key));
        if (nodeOf(value)?.derived || (isDefault ? isInstance : isFunction && !isOtherRow(claim))) {
          current.delete(key);
          wanted.delete(key);
        } else if (isDefault) {
          // Asking for it keeps it as it is, even if the defaults share it with a stored key.
          wanted.set(key, value);
        }
      }
    },
    // If the defaults hold one instance in several places and the data has separate objects there,
    // each further place gets a new instance of the same class.
    onClaimed(pairs, claimed, next) {
      if (!standIns.has(next))
        standIns.set(next, kindOf(next) === 'object' ? blankLike(claimed) : undefined);
      const node = standIns.get(next);
      if (node) pairs.tryGrant({ node, next, position: WEAKEST_POSITION });
    },
  });
  return kept;
}

/**
 * Whether an array's item is paired with a stored row whose strings differ. Rows are paired by
 * position, so that is probably another row, and must not inherit this item's functions.
 */
function isOtherRow({ node, next, parentClaim: holder }: Claim): boolean {
  const differs = ([key, value]: [unknown, unknown]): boolean =>
    typeof value === 'string' && node.read(key) !== value;
  return holder?.node.kind === 'array' && [...fieldsOf(next as object)].some(differs);
}
