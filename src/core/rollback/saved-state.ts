/**
 * The state of instances whose methods yield `call` records, by the user's `save` and `restore`.
 */
import { describe } from '../../util/errors';
import { runCall, withoutCallRecords } from '../commit/calls';
import type { Node } from '../graph/node';
import { withoutTracking } from '../read-hook';

/** Refuses a call on behalf of `user`, who could neither take it back nor pass it on. */
export function requireSaver(node: Node, name: string, user: string): void {
  if (node.saver) return;
  throw new TypeError(
    `${name}() on ${describe(node.target)} was refused: ${user} cannot tell what it changes. ` +
      'Give save and restore to notifyingType() or hookMethods().',
  );
}

export function saveState(node: Node): unknown {
  return withoutTracking(() => withoutCallRecords(node, () => node.saver!.save(node.target)));
}

export function restoreState(node: Node, data: unknown): void {
  runCall(node, 'restore', [data], () => node.saver!.restore(node.target, data));
}
