import type { Node } from '../core/ports/graph';

/**
 * Adoption leaves class instances alone, except for copies of hooked ones. These two steps are
 * filled in by the first `hookSetters` and the first snapshot of an instance, as no such copy
 * exists before.
 */
export const instanceAdoption: {
  hookInstance?(instance: object): Node;
  /**
   * A live instance for such a snapshot. It is entered in `copies` before its children are adopted.
   */
  reviveSnapshot?(
    instance: object,
    copies: Map<unknown, object>,
    adoptChild: (child: object) => object,
  ): object | undefined;
} = {};
