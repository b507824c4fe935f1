import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { snapshot } from 'notifying';
import { bundle, scratch } from './build.node';
import { codecs, sample, Stamp } from './fixtures/sample';
import { contentOf, copyOf, loaded, peer, textOf } from './support';

const folder = scratch();
const fixture = (name) => readFileSync(`test/storage/fixtures/${name}`);

function stored() {
  const data: any = {
    ...sample(),
    stamp: new Stamp(0),
    pattern: /a+/gi,
    bare: Object.create(null),
  };
  return Object.assign(data, { selected: data.rows[1], self: data });
}

test('stored text of format 1 opens', async () => {
  const state = await loaded(`${fixture('persist-1.txt')}`, {}, { version: 3, codecs });
  const { self, selected, stamp, pattern, bare, ...rest } = state;
  expect(contentOf(rest)).toEqual(contentOf(sample()));
  expect([self === state, selected === state.rows[1], stamp.seconds]).toEqual([true, true, 0]);
  expect([pattern, Object.getPrototypeOf(bare)]).toEqual([/a+/gi, null]);
  expect(rest.bytes).toBeInstanceOf(Uint8Array);
});

test('what is written is still format 1', async () => {
  const text = await textOf(stored(), { version: 3, codecs });
  expect(text).toBe(`${fixture('persist-1.txt')}`);
});

function document() {
  const doc = new Y.Doc();
  Y.applyUpdate(doc, fixture('yjs-1.bin'));
  return doc;
}

test('a Yjs document of format 1 opens', () => {
  const { state } = peer({}, document());
  expect(contentOf(snapshot(state))).toEqual(contentOf(sample()));
  expect(state.bytes).toBeInstanceOf(Uint8Array);
});

test('what is written to Yjs is still format 1', () => {
  const written = copyOf(peer(sample()).doc).getMap('root').toJSON();
  expect(written).toEqual(document().getMap('root').toJSON());
  expect(written.byId).toEqual({
    $notifying: 'Map@1',
    '$:1': { tags: { $notifying: 'Set@1', a: true, '$:2': true, '$:true': true } },
    1: 'text',
    '$:null': { $notifying: 'Value@1', literal: '3n' },
  });
});

test('a CommonJS program can bind the Yjs that it required', () => {
  const source = `
    import { observe } from 'notifying';
    import { bindYjs } from 'notifying/yjs';
    const Y = require('yjs');
    const list = new Y.Doc().getArray();
    bindYjs(observe([{ n: 1 }]), list);
    console.log(list.get(0) instanceof Y.Map);`;
  writeFileSync(join(folder, 'app.cjs'), bundle(source, 'node'));
  const { stdout, stderr } = spawnSync(process.execPath, [join(folder, 'app.cjs')]);
  expect(`${stdout}${stderr}`).toBe('true\n');
});
