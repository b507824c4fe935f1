import { requireWhole } from '../../util/errors';
import type { Change } from '../change';
import { requireNode } from '../graph/registry';
import { subscribe, type ListenOptions } from './subscribe';
import { subscription } from './subscription';

export interface ChangesOptions extends ListenOptions {
  /** The most records in one batch. Default 1,000. */
  readonly size?: number;
  /** The most unread records; one more makes the iterator fail. Default 1,000,000. */
  readonly limit?: number;
}

type Result = IteratorResult<readonly Change[], undefined>;

const DONE: Result = { done: true, value: undefined };

/** The changes from now on, as batches for `for await`. */
export function changes(
  target: object,
  { size = 1000, limit = 1e6, signal, ...options }: ChangesOptions = {},
): AsyncIterableIterator<readonly Change[]> {
  requireNode('changes', target);
  requireWhole('changes', 'size', size, 1);
  requireWhole('changes', 'limit', limit, 1);
  let unread: Change[] = [];
  let position = 0;
  let open = false;
  let failure: Error | undefined;
  const readers: ((result: Result) => void)[] = [];

  function take(): Result {
    const value = unread.slice(position, position + size);
    position += value.length;
    // Trimming at half way keeps reading linear.
    if (position * 2 >= unread.length) [unread, position] = [unread.slice(position), 0];
    return { done: false, value };
  }

  function receive(records: readonly Change[]): void {
    for (const record of records) unread.push(record);
    while (readers.length > 0 && unread.length > 0) readers.shift()!(take());
    if (unread.length - position <= limit) return;
    failure = new RangeError(
      `changes() has more than its limit of ${limit} unread records. Read sooner, or raise the limit.`,
    );
    stop();
  }

  const stop = subscription(() => {
    const unsubscribe = subscribe(target, receive, options);
    open = true;
    return () => {
      unsubscribe();
      open = false;
      unread = [];
      for (const reader of readers.splice(0)) reader(DONE);
    };
  }, signal);

  return {
    [Symbol.asyncIterator]() {
      return this;
    },
    async next(): Promise<Result> {
      const error = failure;
      failure = undefined;
      if (error) throw error;
      if (!open) return DONE;
      return unread.length > 0 ? take() : new Promise((resolve) => readers.push(resolve));
    },
    async return(): Promise<Result> {
      failure = undefined;
      stop();
      return DONE;
    },
  };
}
