// Each case changes the globals before the library is imported, so it gets a process of its own.
import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { bundle } from '../storage/build.node';

function run(setUp, program, compile = (code) => code) {
  const input = `${setUp};\n${compile(bundle(program, 'node'))}`;
  const { stdout, stderr } = spawnSync(process.execPath, { input, encoding: 'utf8' });
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

// The same prototype under another constructor, as in Next.js and older fake timers.
const wrap = (name) => `{
  const Native = ${name};
  function Wrapper(...args) { return Reflect.construct(Native, args, new.target ?? Wrapper); }
  const { name, arguments: a, caller, ...statics } = Object.getOwnPropertyDescriptors(Native);
  Object.defineProperties(Wrapper, statics);
  Native.prototype.constructor = globalThis.${name} = Wrapper;
}`;

describe('a host that wraps a global', () => {
  const program = `
    import { clone, NotifyingDate, observe, snapshot, subscribe } from 'notifying';
    const state = observe({ early, due: new Date(0), own: new NotifyingDate(0), map: new Map(), set: new Set(), list: [] });
    globalThis.clock?.uninstall();
    state.late = new Date(0);
    const copy = clone(snapshot(state));
    const heard = [];
    for (const each of [state, copy]) {
      subscribe(each, ([{ path }]) => heard.push(...path));
      for (const key of ['early', 'due', 'own', 'late']) each[key].setUTCFullYear(2040);
      each.map.set(1, 1);
      each.set.add(1);
      each.list.push(1);
    }
    console.log(JSON.stringify(heard));`;
  const keys = ['early', 'due', 'own', 'late', 'map', 'set', 'list'];

  test.each([
    ...['Date', 'Map', 'Set', 'Array', 'Object'].map((name) => [name, wrap(name)]),
    [
      'fake timers',
      `globalThis.clock = require('@sinonjs/fake-timers').install({ toFake: ['Date'] })`,
    ],
  ])('%s', (_, setUp) => {
    expect(run(`globalThis.early = new Date(0); ${setUp}`, program)).toEqual([...keys, ...keys]);
  });
});

test('every entry works on an engine with nothing newer than ES2022, and few host features', () => {
  const setUp = `
    for (const name of ['toReversed', 'toSorted', 'toSpliced', 'with', 'findLast', 'findLastIndex'])
      delete Array.prototype[name];
    for (const name of ['WeakRef', 'FinalizationRegistry', 'structuredClone', 'TextDecoder'])
      delete globalThis[name]`;
  const program = `
    import { mkdtempSync, rmSync } from 'node:fs';
    import { tmpdir } from 'node:os';
    import { batch, clone, hookMethods, observe, snapshot } from 'notifying';
    import { persist } from 'notifying/persist';
    import { fileStorage } from 'notifying/persist/node';
    import { computed } from 'notifying/signals';
    import { pair, send } from './support';

    const [a, b] = pair(['x', 'y']);
    const length = computed(() => a.state.length);
    const lengths = [length.value];
    b.state.unshift('theirs');
    batch(() => [a.state.push('mine'), send(b.doc, a.doc)]);
    send(a.doc, b.doc);

    const folder = mkdtempSync(tmpdir() + '/notifying-');
    const options = { storage: fileStorage(folder), key: 'k' };
    const loaded = observe([]);
    persist(a.state, options).stop();
    persist(loaded, options).stop();
    rmSync(folder, { recursive: true });

    const bytes = clone(hookMethods(Uint8Array.of(7), ['fill']));
    console.log(JSON.stringify([b.state, snapshot(observe({ loaded })).loaded, [...lengths, length.value, ...bytes]]));`;
  const list = ['theirs', 'x', 'y', 'mine'];
  expect(run(setUp, program)).toEqual([list, list, [2, 4, 7]]);
});

test('a compiler that spreads only arrays is refused at first use, and not at the import', () => {
  // What Babel's loose mode makes of a spread.
  const program = `
    import { observe } from 'notifying';
    try { observe({}); } catch ({ message }) { console.log(JSON.stringify(message)); }`;
  const loosen = (code) =>
    code.replace(/\[\.\.\.((?:\/\*.*?\*\/ )?new Set\(\[0\]\))\]/, '[].concat($1)');
  expect(run('', program, loosen)).toMatch(/loose mode/);
});
