import { transaction } from 'notifying';
import { computed, effect } from 'notifying/signals';

/** What `read` gives in each run of an effect. */
export function runsOf(read) {
  const seen = [];
  effect(() => void seen.push(read()));
  return seen;
}

/** A computed with a count of its function's runs. */
export function counted(fn) {
  const result = computed(() => (result.runs++, fn()));
  return Object.assign(result, { runs: 0 });
}

const cancel = new Error('Cancelled.');

export function rolledBack(fn) {
  try {
    transaction(() => {
      fn();
      throw cancel;
    });
  } catch (error) {
    if (error !== cancel) throw error;
  }
}
