/** Puts stored data into state that the app's code has made, and that knows more than the data. */
import type { Claim } from '../copying/pairs';
import { become, type PlanOptions } from '../copying/plan';
import { nodeOf, type Node } from '../core/ports/graph';
import { fieldsOf } from '../data/fields';
import { kindOf } from '../data/kinds';
import { isHooked } from '../data/properties';
import { blankLike } from '../owners/blank';

export interface FillOptions extends Pick<PlanOptions, 'kept' | 'showsSharing'> {
  /** Whether functions in plain objects are left out of the data, as those of a class are. */
  readonly keepsFunctions?: boolean;
  /** Whether the state holds its defaults, so that a class's fields which the data lacks are new. */
  readonly hasDefaults?: boolean;
}

/** Reconciles `node` with `data`. Derived values, which are never stored, stay. */
export function fillFrom(node: Node, data: unknown, options: FillOptions): void {
  const standIns = new Map<unknown, Node | undefined>();
  node.pickUpFields();
  become(node, data, {
    ...options,
    leaves(claim, value, isWanted) {
      const isKept = typeof value === 'function' && options.keepsFunctions && !isOtherRow(claim);
      const isNew = options.hasDefaults && isHooked(claim.node.target);
      return !!(nodeOf(value)?.derived || (!isWanted && (isKept || isNew)));
    },
    // Where the defaults share an instance and the data does not, each place gets one of its class.
    standIn(taken, next) {
      if (!standIns.has(next))
        standIns.set(next, kindOf(next) === 'object' ? blankLike(taken) : undefined);
      return standIns.get(next);
    },
  });
}

/** Rows are paired by position, and one with other texts must not get this one's functions. */
function isOtherRow({ node, next, holder }: Claim): boolean {
  const differs = ([key, value]: [unknown, unknown]): boolean =>
    typeof value === 'string' && node.read(key) !== value;
  return holder?.node.kind === 'array' && [...fieldsOf(next as object)].some(differs);
}
