import { DISPOSE, type WithDispose } from '../core/ports/commits';
import { requireNode, type Node } from '../core/ports/graph';
import { readOnlyArray, type Controls } from '../owners/read-only';
import { requireFunction, wrongArgument } from '../util/errors';
import { Filter } from './operators/filter';
import { Mapping } from './operators/map';
import type { ItemFunction } from './operators/per-row';
import { Slice, type Bound } from './operators/slice';
import { compareAsText, Sort, type Compare } from './operators/sort';
import { Pipeline } from './pipeline';
import { groupBy } from './results/group-by';
import { live } from './results/live';
import type { Result } from './results/result';
import { count, sum } from './results/total';
import { SourceStage } from './source-stage';
import type { Stage } from './stage';

/** An observed, read-only value that a view keeps up to date. */
export type Live<T> = T &
  WithDispose & {
    /** Runs every function again. Call it when something unobserved that they read has changed. */
    refresh(): void;
    /** Stops following the source. The value keeps its last contents. */
    dispose(): void;
  };

/** A chain of operators. Nothing runs until it is ended, and each ending is a view of its own. */
export interface View<T> {
  filter<S extends T>(test: (item: T) => item is S): View<S>;
  filter(test: (item: T) => unknown): View<T>;
  /** A mapped value is kept until something that `fn` read changes. */
  map<U>(fn: (item: T) => U): View<U>;
  /** Stable: ties keep their order. */
  sort(compare?: (a: T, b: T) => number): View<T>;
  /** A bound may be a function that reads observed state. */
  slice(start?: number | (() => number), end?: number | (() => number | undefined)): View<T>;
  live(): Live<readonly T[]>;
  /** Groups are in the order of their first items, and empty ones vanish. */
  groupBy<K>(keyOf: (item: T) => K): Live<ReadonlyMap<K, readonly T[]>>;
  count(): Live<{ readonly value: number }>;
  sum(amountOf: (item: T) => number): Live<{ readonly value: number }>;
}

type Source<T> = readonly T[] | ReadonlySet<T> | ReadonlyMap<unknown, T>;

/**
 * Starts a live query over an observed array, Set or Map (its values), or another view's array.
 * Given a function, it follows whichever collection that gives. No collection counts as an empty
 * one.
 */
export function view<T>(
  source: ReadonlyMap<unknown, T> | (() => ReadonlyMap<unknown, T> | null | undefined),
): View<T>;
export function view<T>(source: Source<T> | (() => Source<T> | null | undefined)): View<T>;
export function view(source: object): View<unknown> {
  const fixed = typeof source !== 'function' && nodeOfSource(source);
  const find = (): Node =>
    fixed || nodeOfSource((source as () => unknown)() ?? readOnlyArray().target);
  return new Chain((pipeline) => new SourceStage(pipeline, find));
}

function nodeOfSource(source: unknown): Node {
  if (source instanceof Chain) {
    throw new TypeError('view() needs a result but got an unfinished view. End it with live().');
  }
  const node = requireNode('view', source);
  if (!['array', 'set', 'map'].includes(node.kind)) {
    throw wrongArgument('view', 'an array, Set or Map', source);
  }
  return node;
}

/**
 * Implements `View` as a recipe for the stages, which each ending builds anew. Item types are cast
 * away here, because stages treat every item as `unknown`.
 */
class Chain<T> implements View<T> {
  readonly #build: (pipeline: Pipeline) => Stage;

  constructor(build: (pipeline: Pipeline) => Stage) {
    this.#build = build;
  }

  filter<S = T>(test: (item: T) => unknown): View<S> {
    requireFunction('filter', test);
    return this.#then((upstream) => new Filter(upstream, test as ItemFunction));
  }

  map<U>(fn: (item: T) => U): View<U> {
    requireFunction('map', fn);
    return this.#then((upstream) => new Mapping(upstream, fn as ItemFunction));
  }

  sort(compare: (a: T, b: T) => number = compareAsText): View<T> {
    requireFunction('sort', compare);
    return this.#then((upstream) => new Sort(upstream, compare as Compare));
  }

  slice(start?: Bound, end?: Bound): View<T> {
    for (const bound of [start, end]) {
      if (['number', 'function', 'undefined'].includes(typeof bound)) continue;
      throw wrongArgument('slice', 'numbers or functions', bound);
    }
    return this.#then((upstream) => new Slice(upstream, start, end));
  }

  live(): Live<readonly T[]> {
    return this.#end(live);
  }

  groupBy<K>(keyOf: (item: T) => K): Live<ReadonlyMap<K, readonly T[]>> {
    requireFunction('groupBy', keyOf);
    return this.#end((upstream, controls) => groupBy(upstream, keyOf as ItemFunction, controls));
  }

  count(): Live<{ readonly value: number }> {
    return this.#end(count);
  }

  sum(amountOf: (item: T) => number): Live<{ readonly value: number }> {
    requireFunction('sum', amountOf);
    return this.#end((upstream, controls) => sum(upstream, amountOf as ItemFunction, controls));
  }

  #then<U>(operator: (upstream: Stage) => Stage): View<U> {
    return new Chain<U>((pipeline) => operator(this.#build(pipeline)));
  }

  #end<R>(finish: (upstream: Stage, controls: Controls) => Result): Live<R> {
    const pipeline = new Pipeline();
    const last = this.#build(pipeline);
    const { node, update } = finish(last, controlsOf(pipeline));
    pipeline.start(update, (edited) => last.sourceItems.rowsOf(edited));
    return node.target as Live<R>;
  }
}

/** The methods that `Live` adds to a result. */
function controlsOf(started: Pipeline): Controls {
  let pipeline: Pipeline | undefined = started;
  const dispose = (): void => {
    pipeline?.dispose();
    // The pipeline refers to the source, which a disposed result must not keep alive.
    pipeline = undefined;
  };
  return new Map<string | symbol, () => void>([
    ['refresh', () => pipeline?.refresh()],
    ['dispose', dispose],
    [DISPOSE, dispose],
  ]);
}
