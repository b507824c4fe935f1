import { onRollback } from '../commit/journal';
import { attachTap, type GuardingTap, type SeeEdit } from '../commit/taps';
import { linkChild, unlinkChild } from '../graph/links';
import { InPlaceNode, type Node } from '../graph/node';

/**
 * Holds values that are no part of the state, such as those that an edit has removed, so that a tap
 * still sees the edits inside them. A rollback takes its `add` and `remove` back.
 */
export class HiddenParent {
  readonly #counts = new Map<Node, number>();
  readonly #node = new InPlaceNode({});
  #tap: GuardingTap | undefined;
  /** The tap is on only while there are children, as each deep tap lengthens a write's climb. */
  #detach: (() => void) | undefined;

  constructor(see: SeeEdit, reverses = false) {
    this.#tap = { deep: true, see, reverses };
    this.#node.forEach = (visit) => this.#counts.forEach((_, { target }) => visit(target, 0));
  }

  has(child: Node): boolean {
    return this.#counts.has(child);
  }

  /** A child stays until it has been removed as often as it was added. */
  add(child: Node): void {
    if (!this.#tap) return;
    const count = this.#counts.get(child) ?? 0;
    this.#detach ??= attachTap(this.#node, this.#tap);
    this.#counts.set(child, count + 1);
    if (count === 0) linkChild(this.#node, child.target, 0);
    onRollback(() => this.remove(child));
  }

  remove(child: Node): void {
    if (!this.#tap) return;
    const count = this.#counts.get(child)!;
    onRollback(() => this.add(child));
    if (count > 1) return void this.#counts.set(child, count - 1);
    this.#counts.delete(child);
    unlinkChild(this.#node, child.target);
    if (this.#counts.size > 0) return;
    this.#detach!();
    this.#detach = undefined;
  }

  /** Stops for good. */
  dispose(): void {
    this.#detach?.();
    this.#tap = undefined;
  }
}
