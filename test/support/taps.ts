// No public function tells whether a value is listened to, so these tests look inside.
import { nodeOf } from '../../src/core/graph/registry';

export const tapCount = (...values) =>
  values.reduce((sum, value) => sum + (nodeOf(value).watchers?.taps.size ?? 0), 0);
