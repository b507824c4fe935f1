/** Turns each read of observed state into a dependency of the running computed or effect. */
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
import { link, RUNNING, unlink, updateIfStale, type Dependency } from './graph';
import { signalFor } from './signal';

/** Something that runs a function and records what the function read. */
export interface Consumer {
  /** While it runs, the consumer that it interrupted. */
  outer: Consumer | undefined;
  depend(dependency: Dependency): void;
  /** What its last run read. During a run, what that run has read so far. */
  dependencies(): Iterable<Dependency>;
}

let active: Consumer | undefined;

/**
 * The serial of the last node made before the active consumer's run, so a higher one marks a value
 * made in the run. It is `Infinity` while the deferred reads are replayed, so that none is put off
 * again.
 */
let serialBeforeRun = 0;
/** The reads of the active run that become dependencies only when it ends. */
let deferredReads: Parameters<ReadHook>[] | undefined;

const NO_READS: Parameters<ReadHook>[] = [];

const hook: ReadHook = (node, key, presence = false) => {
  // Two kinds of read are deferred, so that the run's own writes do not make it run again: reads of
  // a value that it made, which it may still be filling in, and of a Date, which it may have
  // fetched only in order to set it.
  const isDeferred =
    node.serial > serialBeforeRun ||
    (key === 'time' && serialBeforeRun < Infinity && node.kind === 'date');
  if (isDeferred) return void (deferredReads ??= []).push([node, key, presence]);
  const signal = signalFor(node, key, presence);
  active!.depend(signal);
  if (key === CONTENTS) for (const date of signal.nodeSignals.dates) hook(date, 'time');
};

/** The running consumer, unless tracking is off or something else, such as a view, is tracking. */
export function activeConsumer(): Consumer | undefined {
  return isTracking(hook) ? active : undefined;
}

/** Runs `fn`, and reports each read that it makes to `consumer`. */
export function readAs<R>(consumer: Consumer, fn: () => R): R {
  consumer.outer = active;
  active = consumer;
  const outerSerial = serialBeforeRun;
  const outerReads = deferredReads;
  serialBeforeRun = nodeCount.value;
  deferredReads = undefined;
  try {
    return trackReads(hook, fn);
  } finally {
    serialBeforeRun = Infinity;
    for (const read of deferredReads ?? NO_READS) hook(...read);
    serialBeforeRun = outerSerial;
    deferredReads = outerReads;
    active = consumer.outer;
    consumer.outer = undefined;
  }
}

/** Runs `fn` without making what it reads a dependency. */
export function untracked<R>(fn: () => R): R {
  requireFunction('untracked', fn);
  return withoutTracking(fn);
}

let runCount = 0;

/** A consumer that is linked into the graph, so that changes are pushed to it. */
export class Subscriber implements Consumer, ReactiveNode {
  deps: Link | undefined;
  depsTail: Link | undefined;
  flags = 0;
  outer: Consumer | undefined;
  #runId = 0;

  depend(dependency: Dependency): void {
    // A dependency is not refreshed in a transaction, or its subscribers would be marked dirty by a
    // change that may yet be rolled back.
    if (!canRollBack()) updateIfStale(dependency);
    link(dependency, this, this.#runId);
  }

  *dependencies(): Iterable<Dependency> {
    for (let at = this.depsTail; at; at = at.prevDep) yield at.dep as Dependency;
  }

  /** Runs `fn`, and replaces the subscriber's dependencies with what `fn` read. */
  protected collect<R>(fn: () => R, flags: number): R {
    this.#runId = ++runCount;
    this.depsTail = undefined;
    this.flags = flags | RUNNING;
    try {
      return readAs(this, fn);
    } finally {
      this.flags &= ~RUNNING;
      this.#unlinkRest();
    }
  }

  protected unlinkAll(): void {
    this.depsTail = undefined;
    this.#unlinkRest();
  }

  /** Unlinks the dependencies after `depsTail`, which are those that the last run did not read. */
  #unlinkRest(): void {
    let rest = this.depsTail ? this.depsTail.nextDep : this.deps;
    while (rest) rest = unlink(rest, this);
  }
}
