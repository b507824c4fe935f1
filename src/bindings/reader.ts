/** Credits each read to the function that is running. */
import type { Link, ReactiveNode } from 'alien-signals/system';
import { journal } from '../core/journal';
import { reading, setReadHook, withReadHook, type ReadHook } from '../core/read';
import { requireFunction } from '../core/values';
import { link, refresh, RUNNING, unlink, type Dependency } from './graph';
import { sourceFor } from './source';

export interface Reader {
  /** While it runs, the reader that it interrupted. */
  outer: Reader | undefined;
  depend(dependency: Dependency): void;
  /** What its last run read, or the one under way so far. */
  dependencies(): Iterable<Dependency>;
}

let active: Reader | undefined;

const hook: ReadHook = (node, key, presence = false) =>
  active!.depend(sourceFor(node, key, presence));

/** Nothing if tracking is off, or if something else is tracking, such as a view. */
export function activeReader(): Reader | undefined {
  return reading.hook === hook ? active : undefined;
}

export function readAs<R>(reader: Reader, fn: () => R): R {
  const outerHook = setReadHook(hook);
  reader.outer = active;
  active = reader;
  try {
    return fn();
  } finally {
    active = reader.outer;
    reader.outer = undefined;
    setReadHook(outerHook);
  }
}

/** Runs `fn` without making what it reads a dependency. */
export function untracked<R>(fn: () => R): R {
  requireFunction('untracked', fn);
  return withReadHook(null, fn);
}

let runs = 0;

/** A reader that is linked into the graph, so that changes are pushed to it. */
export class Subscriber implements Reader, ReactiveNode {
  deps: Link | undefined;
  depsTail: Link | undefined;
  flags = 0;
  outer: Reader | undefined;
  #run = 0;

  depend(dependency: Dependency): void {
    // Subscribers learn nothing that may yet be rolled back.
    if (journal.depth === 0) refresh(dependency);
    link(dependency, this, this.#run);
  }

  *dependencies(): Iterable<Dependency> {
    for (let at = this.depsTail; at; at = at.prevDep) yield at.dep as Dependency;
  }

  /** Runs `fn`, and from then on depends on just what it read. */
  protected collect<R>(fn: () => R, flags: number): R {
    this.#run = ++runs;
    this.depsTail = undefined;
    this.flags = flags | RUNNING;
    try {
      return readAs(this, fn);
    } finally {
      this.flags &= ~RUNNING;
      this.#unlinkRest();
    }
  }

  protected forget(): void {
    this.depsTail = undefined;
    this.#unlinkRest();
  }

  #unlinkRest(): void {
    let rest = this.depsTail ? this.depsTail.nextDep : this.deps;
    while (rest) rest = unlink(rest, this);
  }
}
