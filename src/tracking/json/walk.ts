/** The limits on data that is written out as a tree: JSON, patches and stored text. */
import { rawItems } from '../../data/items';
import { entriesOf, kindOf } from '../../data/kinds';
import { savedForm } from '../../data/saved';
import { countHoles, forEachItem } from '../../util/arrays';
import { formatPath } from '../../util/pointer';
import { isObject } from '../../util/values';

export const MAX_DEPTH = 1000;
const MAX_VALUES = 1e6;

export class TooMuchData extends RangeError {}

/** Keeps track of one walk over data, and stops it at a cycle or a limit. */
export class Walk {
  /** The keys from the root to where the walk is. */
  path: unknown[];
  /** For each container met, whether the walk is still inside it. */
  #open: Map<object, boolean> | undefined;
  #repeating = false;
  #multiplied = 0;

  /** `holder` is the container that the data is about to go into, and so must not hold. */
  constructor(
    path: readonly unknown[] = [],
    readonly holder?: object,
  ) {
    this.path = [...path];
  }

  fail(problem: string, remedy: string, Type: new (message: string) => Error = TypeError): never {
    throw new Type(`Found ${problem} at ${formatPath(this.path)}. ${remedy}`);
  }

  /** Counts values that take no room in the source: those of a shared child, and holes. */
  multiply(count: number): void {
    if ((this.#multiplied += count) <= MAX_VALUES) return;
    const problem = 'over a million values that come from sharing, copying or holes';
    this.fail(problem, 'Refer to shared data by an id.', TooMuchData);
  }

  /** Goes on, with the same counts, at another place. All of a copy counts as multiplied. */
  restart(path: readonly unknown[], isCopy: boolean): this {
    this.path = [...path];
    this.#repeating = isCopy;
    return this;
  }

  isInside(container: object): boolean {
    return this.#open?.get(container) === true;
  }

  /** Call with the walk at a container. */
  checkDepth(): void {
    if (this.path.length >= MAX_DEPTH) {
      this.fail(`data over ${MAX_DEPTH} levels deep`, 'Flatten it.', RangeError);
    }
  }

  inside<R>(container: object, fn: () => R): R {
    const open = (this.#open ??= new Map()).get(container);
    if (open || container === this.holder) this.fail('a cycle', 'Refer back by an id instead.');
    this.checkDepth();
    const repeating = this.#repeating;
    this.#repeating ||= open === false;
    this.#open.set(container, true);
    const result = fn();
    this.#open.set(container, false);
    this.#repeating = repeating;
    return result;
  }

  at<R>(key: unknown, value: unknown, visit: (value: unknown, walk: Walk) => R): R {
    if (this.#repeating) this.multiply(1);
    this.path.push(key);
    const result = visit(value, this);
    this.path.pop();
    return result;
  }

  /** Counts an array's holes before anything is built for them. */
  holesOf(list: readonly unknown[]): void {
    this.multiply(countHoles(list));
  }
}

/** Walks `given` only to count it and hold it to the limits. */
export function checkLimits(given: unknown, walk: Walk): void {
  if (!isObject(given)) return;
  const value = savedForm(given) as object;
  const kind = kindOf(value);
  if (!kind || kind === 'date') return;
  walk.inside(given, () => {
    if (Array.isArray(value)) {
      walk.holesOf(rawItems(value));
      return forEachItem(rawItems(value), (item, index) => walk.at(index, item, checkLimits));
    }
    for (const [key, child] of entriesOf(value, kind)) walk.at(key, child, checkLimits);
  });
}
