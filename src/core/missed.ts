/** The moments before the turn's end at which missed writes are looked for. */
import type { Node } from './node';
import { nodeOf } from './registry';
import { glanceAtLatest, runDue, turn } from './turn';
import { wrongArgument } from './values';
import { mayWrite } from './write';

/** Call before starting on something that earlier writes should be no part of. */
export function hearMissed(node?: Node): void {
  node?.prepare();
  if (mayWrite()) runDue();
  node?.original?.glance();
  glanceAtLatest();
}

/** Call as a batch ends, so that writes to what it stored are part of it, and have its tag. */
export function hearMissedSince(time: number): void {
  const { originals } = turn;
  let start = originals.length;
  while (start > 0 && (originals[start - 1].original?.since ?? time) >= time) start--;
  for (const node of originals.slice(start)) node.original?.check();
}

/** The node of a function's argument, with nothing left to tell of. */
export function requireNode(caller: string, value: unknown): Node {
  const node = nodeOf(value);
  if (!node) {
    const remedy = 'Pass what observe() returns for it, or use a notifying type.';
    throw wrongArgument(caller, 'an observed value', value, remedy);
  }
  hearMissed(node);
  return node;
}
