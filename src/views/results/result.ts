import type { Node } from '../../core/ports/graph';

/** The end of a chain: an observed value, and how to bring it up to date with the last stage. */
export interface Result {
  readonly node: Node;
  update(): void;
}
