/** Credits each read to the function that is running. */
import type { Link, ReactiveNode } from 'alien-signals/system';
import { nodeCount } from '../core/ports/graph';
import {
  CONTENTS,
  isTracking,
  trackReads,
  withoutTracking,
  type ReadHook,
} from '../core/ports/reads';
import { canRollBack } from '../core/ports/taking-back';
import { requireFunction } from '../util/errors';
import { link, refresh, RUNNING, unlink, type Dependency } from './graph';
import { signalFor } from './signal';

export interface Consumer {
  /** While it runs, the consumer that it interrupted. */
  outer: Consumer | undefined;
  depend(dependency: Dependency): void;
  /** What its last run read, or the one under way so far. */
  dependencies(): Iterable<Dependency>;
}

let active: Consumer | undefined;

/** The serial of the last node made before the active consumer's run. */
let lastOlder = 0;
/** That run's reads of values that it made itself. */
let ownReads: Parameters<ReadHook>[] | undefined;

const NO_READS: Parameters<ReadHook>[] = [];

const hook: ReadHook = (node, key, presence = false) => {
  // These count from the run's end, as filling in a value that it has just made is no change.
  // Nor is setting a Date that it only got hold of, in order to set it.
  const isOwn =
    node.serial > lastOlder || (key === 'time' && lastOlder < Infinity && node.kind === 'date');
  if (isOwn) return void (ownReads ??= []).push([node, key, presence]);
  const source = signalFor(node, key, presence);
  active!.depend(source);
  if (key === CONTENTS) for (const date of source.table.dates) hook(date, 'time');
};

/** Nothing if tracking is off, or if something else is tracking, such as a view. */
export function activeConsumer(): Consumer | undefined {
  return isTracking(hook) ? active : undefined;
}

export function readAs<R>(consumer: Consumer, fn: () => R): R {
  consumer.outer = active;
  active = consumer;
  const outerLast = lastOlder;
  const outerReads = ownReads;
  lastOlder = nodeCount.value;
  ownReads = undefined;
  try {
    return trackReads(hook, fn);
  } finally {
    lastOlder = Infinity;
    for (const read of ownReads ?? NO_READS) hook(...read);
    lastOlder = outerLast;
    ownReads = outerReads;
    active = consumer.outer;
    consumer.outer = undefined;
  }
}

/** Runs `fn` without making what it reads a dependency. */
export function untracked<R>(fn: () => R): R {
  requireFunction('untracked', fn);
  return withoutTracking(fn);
}

let runs = 0;

/** A consumer that is linked into the graph, so that changes are pushed to it. */
export class Subscriber implements Consumer, ReactiveNode {
  deps: Link | undefined;
  depsTail: Link | undefined;
  flags = 0;
  outer: Consumer | undefined;
  #run = 0;

  depend(dependency: Dependency): void {
    // Subscribers learn nothing that may yet be rolled back.
    if (!canRollBack()) refresh(dependency);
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
