/**
 * Two kinds of write meet no trap or setter: one through the original of a value that was just
 * stored, and a field that a subclass declares after its base class has hooked it. So a node is
 * *fresh* for the rest of its turn, which lasts until the next microtask, and is looked at again.
 */
import type { Node } from './node';
import { nodeOf } from './registry';

export const turn = {
  id: 1,
  /** Fresh nodes whose originals are being watched, oldest first. */
  originals: [] as Node[],
  /** Other fresh nodes, to prepare again when the turn ends. */
  others: [] as Node[],
  /** Tasks that tell of missed writes, to be run ahead of the next write. */
  due: [] as (() => void)[],
};

/** More nodes than this are kept for the turn's end only if something watches them. */
const MANY = 1024;
const LATEST = 32;
let willEnd = false;

/** Costs next to nothing: the work starts when the node is prepared for something to watch it. */
export function markFresh(node: Node): void {
  if (typeof node.fresh === 'number') node.fresh = turn.id;
  if (turn.others.length < MANY) turn.others.push(node);
  expectEnd();
}

/** Takes the mark off, and returns whether it was from this turn. If so, `list` gets the node. */
export function claimFresh(node: Node, list: Node[]): boolean {
  const isFresh = node.fresh === turn.id;
  node.fresh = 0;
  if (isFresh && list.length >= MANY && isPowerOfTwo(list.length)) dropUnwatched(list);
  if (isFresh) list.push(node);
  return isFresh;
}

export function isPowerOfTwo(count: number): boolean {
  return (count & (count - 1)) === 0;
}

/** A long loop that stores and replaces values must not keep them all. */
function dropUnwatched(list: Node[]): void {
  let balance = 0;
  // A sample tells whether it is worth it. The step is prime, so as not to fall in with the loop's.
  for (let at = 0; at < list.length; at += 31) balance += list[at].watched ? 1 : -1;
  if (balance >= 0) return;
  for (const node of list.splice(0)) {
    if (node.watched) list.push(node);
    else {
      node.fresh = turn.id;
      node.memo?.changed();
    }
  }
}

/** Looking at all of a turn's originals each time would take quadratic time. */
export function glanceAtLatest(): void {
  for (const node of turn.originals.slice(-LATEST)) node.original?.glance();
}

/** Call before storing values that are in the state already, as patches will carry their contents. */
export function noteMoved(values: readonly unknown[]): void {
  if (turn.originals.length === 0) return;
  beforeNextWrite(() => {
    const moved = values.map(nodeOf);
    for (const node of moved) node?.original?.glance();
    if (moved.some((node) => node?.awake && !node.leaf)) glanceAtLatest();
  });
}

export function beforeNextWrite(task: () => void): void {
  turn.due.push(task);
  expectEnd();
}

export function runDue(): void {
  // All are taken first, as their writes would otherwise run the rest, one inside the other.
  for (const task of turn.due.splice(0)) logErrors(task);
}

function expectEnd(): void {
  if (!willEnd) void Promise.resolve().then(endTurn);
  willEnd = true;
}

function endTurn(): void {
  const [originals, others] = [turn.originals.splice(0), turn.others.splice(0)];
  turn.id++;
  willEnd = false;
  // After a bulk store, what nobody watches waits until something does.
  for (const node of others) if (others.length < MANY || !node.fresh) node.prepare();
  runDue();
  for (const node of originals) {
    logErrors(() => node.original?.check());
    node.fresh = 0;
  }
}

/** The code that made the write has moved on, so there is nobody to throw to. */
function logErrors(fn: () => void): void {
  try {
    fn();
  } catch (error) {
    // eslint-disable-next-line no-console -- a refused write must not be silent
    console.error(error);
  }
}
