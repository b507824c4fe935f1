import { callChange } from '../core/edit';
import type { Node } from '../core/node';
import { announceChange } from '../core/write';

const detail = { quiet: true, copied: true, undo(): void {} };

/**
 * Tells histories that a copy has taken the node's place, so that reversing its edits would not
 * show. To every other tap this is a checkpoint, which changes nothing.
 */
export function announceCopied(node: Node): void {
  announceChange(node, callChange(node.target, 'copy', []), detail);
}
