/**
 * A patch repeats an operation for each route to a shared child. In the state that it is applied
 * to, that child may be shared too, and then it must get the operation only once.
 */
import { deepEqual } from '../../copying/equal';
import { ABSENT } from '../../util/values';
import type { Operation } from './operations';
import type { Target } from './targets';

/** Where an operation lands: the container that its path ends in, and the route to it. */
export interface Destination {
  readonly container: unknown;
  readonly route: readonly Target[];
  /** The container that a `move` or `copy` takes its value from. */
  readonly source: unknown;
}

/** A tree of keys, in which `ABSENT` marks where a route ends. */
type Routes = Map<unknown, Routes>;

/**
 * Consecutive operations that differ only in their routes. None of them may write to a container
 * that an earlier one passed through: that would shift its indexes, and two routes to one container
 * would no longer prove that it is held in two places.
 */
export class RepeatedOperation {
  readonly #routes: Routes = new Map();
  readonly #passedThrough = new Set<unknown>();
  readonly #written = new Set<unknown>();

  constructor(
    private readonly first: Operation,
    private readonly source: unknown,
  ) {}

  /**
   * Whether the operation is the first one again, by a route not seen before, which is then noted.
   * After a refusal, this object must not be used again.
   */
  accepts(operation: Operation, { container, route, source }: Destination): boolean {
    const { first } = this;
    const isAlike =
      first === operation ||
      (first.op === operation.op &&
        first.path.isPointer === operation.path.isPointer &&
        Object.is(first.path.segments.at(-1), operation.path.segments.at(-1)) &&
        Object.is(first.from?.segments.at(-1), operation.from?.segments.at(-1)) &&
        source === this.source &&
        deepEqual(first.value, operation.value));
    if (!isAlike || this.#passedThrough.has(container)) return false;
    let branch = this.#routes;
    for (const target of route) {
      if (first.op === 'move' && target.container === source) return false;
      // An earlier operation wrote on this route, so only those after it can be repeated here.
      for (const earlier of this.#written) {
        if (!this.#written.has(target.container)) break;
        this.#written.delete(earlier);
      }
      this.#passedThrough.add(target.container);
      branch = branch.get(target.key) ?? branch.set(target.key, new Map()).get(target.key)!;
    }
    // Marks the end of the route. The size grows only if it was not marked already.
    return branch.size < branch.set(ABSENT, branch).size;
  }

  /**
   * Notes a write to `container`, and returns whether one of these operations wrote there before.
   */
  repeats(container: unknown): boolean {
    return this.#written.size === this.#written.add(container).size;
  }
}
