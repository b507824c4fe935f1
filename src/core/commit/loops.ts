import { describe } from '../../util/errors';
import { isObject } from '../../util/values';
import { commit } from './commit';
import { deferError, delivery } from './delivery';
import type { Edit } from './edit';
import { journal } from './journal';

const MAX_CHAIN = 1000;
const MAX_COMMITS = 1e6;

/**
 * Stops listeners that keep answering each other's writes. It throws at a write, and not at a
 * delivery, so that everything that was stored is still heard.
 */
export function refuseEndlessLoop({ node, change }: Edit): void {
  if (delivery.chain < MAX_CHAIN && commit.id - commit.causeId < MAX_COMMITS) return;
  // Neither of these is a listener's own doing, and both have to finish.
  if (journal.rollingBack || node.derived) return;
  if (!delivery.loopError) {
    const key = 'key' in change && !isObject(change.key) ? ` of '${String(change.key)}'` : '';
    const error = new Error(
      `Listeners are writing in an endless loop, stopped at ${change.method}${key} on ${describe(change.target)}. ` +
        'Let a listener write only when something is left to change.',
    );
    deferError(error);
    delivery.loopError = error;
  }
  throw delivery.loopError;
}
