/**
 * A tap sees each edit of a node at the moment it is made. Listeners and all layers build on it.
 */

import type { Emitter, EventType } from 'mitt';
import type { Change } from '../change';
import { LinkedGroup } from '../graph/linked-group';
import { linkDescendants, orphans } from '../graph/links';
import type { Node, Watchers } from '../graph/node';
import { unlinkOrphans } from '../graph/orphans';
import type { Route } from '../graph/routes';
import { commit } from './commit';
import type { Receiver } from './delivery';
import type { Edit } from './edit';

export type SeeEdit = (edit: Edit, route: Route) => void;

export interface Tap {
  /** Whether it also sees the edits below the node. */
  readonly deep: boolean;
  /** Told after an edit is stored. To write in response, it uses `atCommitEnd`. */
  readonly see?: SeeEdit;
  /** Told instead of `see` of the inverse edits that a rollback makes. Few taps need them. */
  readonly seeRollback?: SeeEdit;
  /**
   * Given by a deep tap that does nothing but post each record there. A write may then do that
   * itself.
   */
  readonly receiver?: Receiver<Change>;
}

/** A tap that may refuse edits or take them back. It is attached by `attachGuard`. */
export interface GuardingTap extends Tap {
  /** Asked before an edit is stored, except in a rollback. It throws to refuse. */
  readonly guard?: SeeEdit;
  /** Whether it may reverse what it sees. Edits then carry key order, and it sees checkpoints. */
  readonly reverses?: boolean;
}

interface AttachedTap extends GuardingTap {
  /**
   * The value of `commit.edits` from which it sees edits, so that it sees none already under way.
   */
  since: number;
}

/** The taps on one node. */
export class NodeTaps implements Watchers {
  retainers = 0;
  deepCount = 0;
  /** A Set, for quick removal. The two lists are made from it on demand, for quick iteration. */
  readonly taps = new Set<AttachedTap>();
  list: AttachedTap[] | undefined;
  deepList: AttachedTap[] | undefined;
  /** Carries records to the node's listeners. */
  emitter: Emitter<Record<EventType, unknown>> | undefined;
  /** Set if there is just one tap, and it has a receiver. */
  onlyReceiver: Receiver<Change> | undefined;

  /** Call after a tap has come or gone. */
  expire(isDeep: boolean): void {
    this.list = undefined;
    if (isDeep) this.deepList = undefined;
    this.onlyReceiver = this.taps.size === 1 ? [...this.taps][0].receiver : undefined;
  }
}

export function tapsOf(node: Node): NodeTaps {
  return (node.watchers ??= new NodeTaps()) as NodeTaps;
}

const NO_TAPS: AttachedTap[] = [];

/** The taps at the top of the route that see an edit at its bottom. */
export function tapsOn({ node, below }: Route): readonly AttachedTap[] {
  const watchers = node.watchers as NodeTaps | undefined;
  if (!watchers) return NO_TAPS;
  if (!below) return (watchers.list ??= [...watchers.taps]);
  return (watchers.deepList ??= [...watchers.taps].filter((tap) => tap.deep));
}

/** Returns the function that detaches the tap. */
export function attachTap(node: Node, given: Tap): () => void {
  const tap: AttachedTap = { ...given, since: commit.edits };
  const { deep } = tap;
  const watchers = tapsOf(node);
  node.pickUpFields();
  watchers.taps.add(tap);
  watchers.expire(deep);
  if (deep) {
    retain(node);
    if (watchers.deepCount++ === 0) node.group!.whole.deepTapped++;
  }
  return () => {
    if (!watchers.taps.delete(tap)) return;
    // An edit that is under way may still have the tap on its list.
    tap.since = Infinity;
    watchers.expire(deep);
    if (!deep) return;
    if (--watchers.deepCount === 0) node.group!.whole.deepTapped--;
    release(node);
  };
}

/** Keeps everything below `node` linked to it, until `release`. */
export function retain(node: Node): void {
  tapsOf(node).retainers++;
  if (node.isLinked) return;
  node.group = new LinkedGroup();
  linkDescendants(node);
}

let isUnlinkingDue = false;

/**
 * The node released last stays linked for a microtask, so that subscribing again at once is cheap.
 */
export function release(node: Node): void {
  unlinkIfIdle();
  node.watchers!.retainers--;
  orphans.push(node);
  if (isUnlinkingDue) return;
  isUnlinkingDue = true;
  void Promise.resolve().then(() => {
    isUnlinkingDue = false;
    unlinkIfIdle();
  });
}

function unlinkIfIdle(): void {
  if (commit.depth === 0) unlinkOrphans();
}
