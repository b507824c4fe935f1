import type { Node } from '../core/ports/graph';
import { addToList } from '../util/lists-by-key';

/** The references that are to be looked up, once the data or the commit is complete. */
export class DueLookUps {
  /** For each node, the placeholders and removed targets in it whose ids need a target. */
  readonly byHolder = new Map<Node, object[]>();
  /** Targets that another object with their id may have replaced. If none has, they stay. */
  readonly doubted = new Set<object>();

  add(holder: Node, value: object): void {
    addToList(this.byHolder, holder, value);
  }
}
