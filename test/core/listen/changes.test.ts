import { batch, changes, observe, type Change } from 'notifying';
import { describe, expect, it } from 'vitest';

const valuesOf = (records: readonly Change[]) =>
  records.map((change) => 'value' in change && change.value);
const done = { done: true, value: undefined };

function counter(options?: Parameters<typeof changes>[1]) {
  const state = observe({ n: 0, child: { n: 0 } });
  const stream = changes(state, options);
  const count = (times: number) => {
    for (let i = 0; i < times; i++) state.n++;
  };
  return { state, stream, count, read: async () => valuesOf((await stream.next()).value) };
}

describe('changes', () => {
  it('listens from the call on and yields batches of at most size, in order', async () => {
    const { count, read } = counter({ size: 2 });
    count(1);
    batch(() => count(4));
    expect([await read(), await read(), await read()]).toEqual([[1, 2], [3, 4], [5]]);
  });

  it('yields at most 1,000 records by default', async () => {
    const { count, read } = counter();
    count(1001);
    expect([(await read()).length, await read()]).toEqual([1000, [1001]]);
  });

  it('waits rather than yield an empty batch', async () => {
    const { count, read } = counter();
    const next = read();
    const pause = new Promise((resolve) => setTimeout(resolve, 0, 'waiting'));
    expect(await Promise.race([next, pause])).toBe('waiting');
    count(1);
    expect(await next).toEqual([1]);
  });

  it('answers overlapping reads in order', async () => {
    const { count, read } = counter({ size: 1 });
    const reads = [read(), read(), read()];
    batch(() => count(2));
    count(1);
    expect(await Promise.all(reads)).toEqual([[1], [2], [3]]);
  });

  it('takes the listening options', async () => {
    const { state, count, read } = counter({ path: ['child'] });
    count(2);
    state.child.n = 7;
    expect(await read()).toEqual([7]);
  });

  it('counts only unread records towards the limit', async () => {
    const { count, read } = counter({ limit: 2 });
    count(2);
    expect(await read()).toEqual([1, 2]);
    count(2);
    expect(await read()).toEqual([3, 4]);
  });

  it('fails the reader past the limit, not the writer, and skips nothing', async () => {
    const { stream, count } = counter({ limit: 2 });
    count(5);
    const seen: unknown[] = [];
    const drain = async () => {
      for await (const records of stream) seen.push(...valuesOf(records));
    };
    await expect(drain()).rejects.toThrow(/limit/);
    expect(seen).toEqual([1, 2, 3].slice(0, seen.length));
    expect(await stream.next()).toEqual(done);
  });

  it('ends on break', async () => {
    const { stream, count } = counter({ size: 1 });
    count(2);
    for await (const records of stream) if (records.length > 0) break;
    count(1);
    expect(await stream.next()).toEqual(done);
  });

  it('settles waiting reads when it is ended by return() or the signal', async () => {
    const controller = new AbortController();
    const [returned, aborted] = [counter().stream, counter({ signal: controller.signal }).stream];
    const reads = [returned.next(), returned.next(), aborted.next(), aborted.next()];
    await returned.return?.();
    controller.abort();
    expect(await Promise.all(reads)).toEqual([done, done, done, done]);
  });

  it('is over at once if the signal has already aborted', async () => {
    const { stream, count } = counter({ signal: AbortSignal.abort() });
    count(1);
    expect(await stream.next()).toEqual(done);
  });

  it.each([{ size: 0 }, { size: -1 }, { size: NaN }, { size: 0.5 }, { limit: -1 }, { limit: NaN }])(
    'refuses %o at once',
    (options) => expect(() => counter(options)).toThrow(Object.keys(options)[0]),
  );
});
