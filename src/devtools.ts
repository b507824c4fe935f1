import { catchUp, unsubscriber, type Unsubscribe } from './core/ports/commits';
import { requireNode } from './core/ports/graph';
import { withoutTracking } from './core/ports/reads';
import { connectMonitor } from './devtools/monitor';
import { watchForMistakes } from './devtools/warnings';
import { wrongArgument } from './util/errors';

/**
 * Shows each commit to `root` in the Redux DevTools extension, if that is installed, and warns on the
 * console of writes that cannot be heard. It is for development.
 */
export function devtools(root: object, options?: { readonly name?: string }): Unsubscribe {
  const node = requireNode('devtools', root);
  const name = options?.name;
  if (name !== undefined && typeof name !== 'string')
    throw wrongArgument('devtools', 'a string as its name', name);
  catchUp();
  const stops = withoutTracking(() => [connectMonitor(node, name), watchForMistakes(node)]);
  return unsubscriber(() => stops.forEach((stop) => stop?.()));
}
