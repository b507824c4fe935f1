import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { buildSync } from 'esbuild';
import { batch, observe, onPatch, snapshot } from 'notifying';
import { afterAll, describe, expect, it } from 'vitest';

const [{ text }] = buildSync({
  entryPoints: [fileURLToPath(new URL('replica.ts', import.meta.url))],
  alias: { notifying: fileURLToPath(new URL('../../../src/index.ts', import.meta.url)) },
  bundle: true,
  platform: 'node',
  write: false,
}).outputFiles;

const worker = new Worker(text, { eval: true, resourceLimits: { maxOldGenerationSizeMb: 512 } });
afterAll(() => worker.terminate());

async function ask(message: object) {
  worker.postMessage(message);
  return (await once(worker, 'message'))[0];
}

describe('a replica in a worker thread', () => {
  it('follows native patches with Map, Set, Date and bigint intact', async () => {
    const state = observe({
      byId: new Map([[1n, { tags: new Set(['a']) }]]),
      at: new Date(0),
      log: [] as unknown[],
    });
    await ask({ start: snapshot(state) });
    const sent: object[] = [];
    onPatch(state, (patches) => sent.push({ patches }), { format: 'native' });
    batch(() => {
      state.byId.get(1n)!.tags.add('b').delete('a');
      state.byId.set(2n, { tags: new Set(['c']) });
    });
    state.at.setUTCFullYear(2030);
    state.log.push(2n ** 70n, undefined, NaN, state.at);

    let reply;
    for (const message of sent) reply = await ask(message);
    expect(reply.state).toStrictEqual(snapshot(state));
    expect(reply.state.log[0]).toBe(2n ** 70n);
  });
});

describe('a hostile patch, under a 512 MB heap', () => {
  const repeat = (length: number, make: (index: number) => object) =>
    Array.from({ length }, (_, i) => make(i));
  const doubled = Array.from({ length: 60 }).reduce((inner) => [inner, inner], 0);

  it.each<[string, object, RegExp]>([
    [
      'a copy that doubles',
      { patches: repeat(100, () => ({ op: 'copy', from: '/list', path: '/list/-' })) },
      /million/,
    ],
    [
      'copies of the root',
      { patches: repeat(100, (i) => ({ op: 'copy', from: '', path: `/k${i}` })) },
      /million/,
    ],
    [
      'a value that doubles by sharing',
      { patches: [{ op: 'add', path: '/a', value: doubled }] },
      /million/,
    ],
    [
      'a huge sparse value',
      { patches: [{ op: 'add', path: '/a', value: new Array(2 ** 32 - 1) }] },
      /million/,
    ],
    [
      'a huge index',
      { patches: [{ op: 'add', path: '/list/4294967294', value: 1 }] },
      /past the end/,
    ],
    ['a long path', { patches: [{ op: 'add', path: '/a'.repeat(1e6), value: 1 }] }, /levels deep/],
    [
      'a deep value',
      { text: `[{"op":"add","path":"/a","value":${'['.repeat(1e5)}${']'.repeat(1e5)}}]` },
      /levels deep/,
    ],
    [
      'a deep test',
      { text: `[{"op":"test","path":"/list","value":${'['.repeat(1e5)}${']'.repeat(1e5)}}]` },
      /levels deep/,
    ],
    [
      'nesting step by step',
      { patches: repeat(1100, (i) => ({ op: 'add', path: '/a'.repeat(i + 1), value: {} })) },
      /levels deep/,
    ],
  ])('is refused: %s', async (_, message, reason) => {
    const start = { list: [{}] };
    await ask({ start });
    const { error, state } = await ask(message);
    expect(error).toMatch(reason);
    expect(error.length).toBeLessThan(700);
    expect(state).toEqual(start);
  });
});
