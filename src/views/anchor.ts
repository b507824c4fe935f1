import { isJournaling, onRollback } from '../core/journal';
import { linkChild, unlinkChild } from '../core/links';
import { InstanceNode, type Node, type Visit } from '../core/node';
import { attachTap, type Tap } from '../core/tap';

/** A hidden parent, which lets a view hear edits inside values that its source does not hold. */
export class Anchor {
  readonly #counts = new Map<Node, number>();
  readonly #node = new InstanceNode({});
  readonly dispose: () => void;

  constructor(see: Tap['see']) {
    this.#node.forEach = (visit: Visit) =>
      this.#counts.forEach((_, { target }) => visit(target, 0));
    this.dispose = attachTap(this.#node, { deep: true, see });
  }

  holds(child: Node): boolean {
    return this.#counts.has(child);
  }

  hold(child: Node): void {
    if (isJournaling()) onRollback(() => this.release(child));
    const count = this.#counts.get(child) ?? 0;
    this.#counts.set(child, count + 1);
    if (count === 0) linkChild(this.#node, child.target, 0);
  }

  release(child: Node): void {
    if (isJournaling()) onRollback(() => this.hold(child));
    const count = this.#counts.get(child)!;
    if (count > 1) return void this.#counts.set(child, count - 1);
    this.#counts.delete(child);
    unlinkChild(this.#node, child.target);
  }
}
