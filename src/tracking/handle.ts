import { DISPOSE, type WithDispose } from '../core/ports/commits';
import { nodeOf } from '../core/ports/graph';
import { adopt } from '../owners/adopt';

/**
 * Makes the object that a history or tracker hands to the user: observed, disposable, with `state`
 * as its data. Its methods are not enumerable, so they stay out of JSON and patches.
 */
export function createHandle<State extends object, Methods extends { dispose(): void }>(
  state: State,
  methods: Methods,
): State & Methods & WithDispose {
  for (const [name, value] of Object.entries(methods))
    Object.defineProperty(state, name, { value });
  const handle = adopt(Object.defineProperty(state, DISPOSE, { value: methods.dispose }));
  nodeOf(handle)!.derived = true;
  return handle as State & Methods & WithDispose;
}
