// No public function tells whether a value is listened to, so these tests look inside.
import { nodeOf } from '../../src/core/registry';

export const tapCount = (...values) =>
  values.reduce((sum, value) => sum + (nodeOf(value).watch?.taps.size ?? 0), 0);
