/** The limits on data that is written out as a tree: JSON, patches and stored text. */
import { rawItems } from '../../data/items';
import { entriesOf, kindOf } from '../../data/kinds';
import { roleHooks } from '../../data/roles';
import { savedForm } from '../../data/saved';
import { countHoles, forEachItem } from '../../util/arrays';
import { formatPath } from '../../util/pointer';
import { isObject } from '../../util/values';

export const MAX_DEPTH = 1000;
const MAX_EXTRA_VALUES = 1e6;

export const SHARING_REMEDY =
  'Refer to shared data by an id, or give the field the role ref in model().';

export class TooMuchData extends RangeError {}

/** Keeps track of one walk over data, and stops it at a cycle or a limit. */
export class Walk {
  /** The keys from the root to where the walk is. */
  path: unknown[];
  /** For each container met, whether the walk is still inside it. */
  #open: Map<object, boolean> | undefined;
  /** Whether the walk is inside a copy, or inside a container that it has been through before. */
  #inDuplicate = false;
  #extraValues = 0;

  /**
   * `holder` is the container that the data is about to be stored in. Meeting it counts as a cycle.
   */
  constructor(
    path: readonly unknown[] = [],
    readonly holder?: object,
  ) {
    this.path = [...path];
  }

  fail(problem: string, remedy: string, Type: new (message: string) => Error = TypeError): never {
    throw new Type(`Found ${problem} at ${formatPath(this.path)}. ${remedy}`);
  }

  /**
   * Counts values that the output has but that take no memory in the source: holes, and the repeats
   * of a shared child. Throws past the limit, as a small input could otherwise fill the heap.
   */
  countExtra(count: number): void {
    if ((this.#extraValues += count) <= MAX_EXTRA_VALUES) return;
    const problem = 'over a million values that come from sharing, copying or holes';
    this.fail(problem, SHARING_REMEDY, TooMuchData);
  }

  /**
   * Moves the walk to `path`, keeping its count. If `isCopy`, every value from here on is counted
   * by `countExtra`.
   */
  restart(path: readonly unknown[], isCopy: boolean): this {
    this.path = [...path];
    this.#inDuplicate = isCopy;
    return this;
  }

  isInside(container: object): boolean {
    return this.#open?.get(container) === true;
  }

  /** Throws if a container at the current path would be nested too deeply. */
  checkDepth(): void {
    if (this.path.length >= MAX_DEPTH) {
      this.fail(`data over ${MAX_DEPTH} levels deep`, 'Flatten it.', RangeError);
    }
  }

  inside<R>(container: object, fn: () => R): R {
    const open = (this.#open ??= new Map()).get(container);
    if (open || container === this.holder) {
      this.fail(
        'a cycle',
        'Refer back by an id, or give the field the role ref or ignored in model().',
      );
    }
    this.checkDepth();
    const wasInDuplicate = this.#inDuplicate;
    this.#inDuplicate ||= open === false;
    this.#open.set(container, true);
    const result = fn();
    this.#open.set(container, false);
    this.#inDuplicate = wasInDuplicate;
    return result;
  }

  at<R>(key: unknown, value: unknown, visit: (value: unknown, walk: Walk) => R): R {
    if (this.#inDuplicate) this.countExtra(1);
    this.path.push(key);
    const result = visit(value, this);
    this.path.pop();
    return result;
  }

  /** Counts an array's holes before anything is built for them. */
  countHolesIn(list: readonly unknown[]): void {
    this.countExtra(countHoles(list));
  }
}

/** Walks `given` without building anything, and throws if it has a cycle or exceeds a limit. */
export function checkLimits(given: unknown, walk: Walk): void {
  if (!isObject(given)) return;
  roleHooks.requireId?.(given, walk);
  const value = savedForm(given) as object;
  const kind = kindOf(value);
  if (!kind || kind === 'date') return;
  walk.inside(given, () => {
    if (Array.isArray(value)) {
      walk.countHolesIn(rawItems(value));
      return forEachItem(rawItems(value), (item, index) => walk.at(index, item, checkLimits));
    }
    for (const [key, child] of entriesOf(value, kind)) walk.at(key, child, checkLimits);
  });
}
