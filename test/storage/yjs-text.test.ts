import fc from 'fast-check';
import {
  batch,
  createHistory,
  hookSetters,
  isObserved,
  subscribe,
  trackChanges,
  transaction,
} from 'notifying';
import { holds, model } from 'notifying/model';
import { bindYjs } from 'notifying/yjs';
import { describe, expect, test } from 'vitest';
import * as Y from 'yjs';
import { check } from '../support/property';
import { fail, record, thrownBy } from '../support/recorder';
import { copyOf, exchange, pair, peer, send, tick } from './support';

const row = (text) => ({ id: text, done: false, text: new Y.Text(text) });
const rows = () => ({ rows: [row('a'), row('b'), row('c')] });
const type = (text, letter = '!') => text.insert(text.length, letter);
const textsOf = ({ state }) => state.rows.map(({ text }) => `${text}`).join();

/** Typing into each of `a`'s texts reaches `b`, so each is the one in the document. */
function expectLive(a, b, expected) {
  for (const { text } of a.state.rows) type(text, '.');
  exchange(a.doc, b.doc);
  expect([textsOf(a), textsOf(b)]).toEqual([expected, expected]);
}

test("another client's Y.Text is in the state as it is, and stops no write", () => {
  const doc = new Y.Doc();
  const text = doc.getMap('root').set('text', new Y.Text('a'));
  const { state, type: root } = peer({}, doc);
  const heard = record(state);
  type(text);
  expect([state.text === text, isObserved(text), heard.commits]).toEqual([true, false, []]);
  state.n = 1;
  expect(root.toJSON()).toEqual({ text: 'a!', n: 1 });
});

test('a new one goes into the document, unless its transaction fails', () => {
  const [a, b] = pair({ rows: [] });
  const [kept, unused] = [row('a'), row('b')];
  a.state.rows.push(kept);
  thrownBy(() => transaction(() => fail(a.state.rows.push(unused))));
  expect([a.state.rows[0].text === kept.text, kept.text.doc, unused.text.doc]).toEqual([
    true,
    a.doc,
    null,
  ]);
  expectLive(a, b, 'a.');
});

test("typing survives a peer's edits to the row, also by a spread", () => {
  const [a, b] = pair(rows());
  type(a.state.rows[0].text);
  b.state.rows[0].done = true;
  b.state.rows = b.state.rows.map((each, at) => (at === 0 ? { ...each, n: 1 } : each));
  expectLive(a, b, 'a!.,b.,c.');
  expect(a.state.rows[0]).toMatchObject({ done: true, n: 1 });
});

describe('storing it again stores a copy', () => {
  test.each<any>([
    ['a reversal', (s) => s.rows.reverse(), 'c.,b.,a!.'],
    ['a move by two commits', (s) => s.rows.push(s.rows.shift()), 'b.,c.,a!.'],
    ['a move that inserts first', (s) => [s.rows.push(s.rows[0]), s.rows.shift()], 'b.,c.,a!.'],
    ['a new list', (s) => (s.rows = s.rows.map((each) => ({ ...each }))), 'a!.,b.,c.'],
    ['a duplicate', (s) => s.rows.push({ ...s.rows[0] }), 'a!.,b.,c.,a!.'],
    ['a selected row that moves', (s) => [(s.selected = s.rows[0]), s.rows.reverse()], 'c.,b.,a!.'],
    [
      'a swap of texts',
      ({ rows: [x, y] }) => batch(() => ([x.text, y.text] = [y.text, x.text])),
      'b.,a!.,c.',
    ],
  ])('%s', (_, edit, expected) => {
    const [a, b] = pair(rows());
    type(a.state.rows[0].text);
    edit(a.state);
    expectLive(a, b, expected);
  });

  test('which listeners hear of in the same commit, so that an editor can bind again', () => {
    const { state } = peer(rows());
    const first = state.rows.shift();
    const seen = [];
    subscribe(first, ([{ key }]: any) => seen.push([key, `${first.text}`]));
    state.rows.push(first);
    expect([seen, state.rows[2] === first]).toEqual([[['text', 'a']], true]);
  });

  test('in a list or a Map of texts, however often it is given', () => {
    const text = new Y.Text('x');
    const [a, b] = pair({ list: [text, text], map: new Map([[1, text]]) });
    a.state.list.unshift(new Y.Text('y'));
    a.state.list.reverse();
    [...a.state.list, a.state.map.get(1)].forEach((each, at) => type(each, `${at}`));
    exchange(a.doc, b.doc);
    expect(`${b.state.list},${b.state.map.get(1)}`).toBe('x0,x1,y2,x3');
  });

  test('with its formatting, and for a Y.XmlFragment too', () => {
    const [text, body, paragraph] = [new Y.Text(), new Y.XmlFragment(), new Y.XmlElement('p')];
    const [a, b] = pair({ rows: [{ text, body }, {}] });
    text.insert(0, 'bold', { bold: true });
    body.insert(0, [paragraph]);
    paragraph.insert(0, [new Y.XmlText('hi')]);
    a.state.rows.push(a.state.rows.shift());
    exchange(a.doc, b.doc);
    for (const { text, body } of [a.state.rows[1], b.state.rows[1]])
      expect([text.toDelta(), `${body}`]).toEqual([
        [{ insert: 'bold', attributes: { bold: true } }],
        '<p>hi</p>',
      ]);
  });

  test('a revert keeps what was typed', () => {
    const [a, b] = pair(rows());
    const tracker = trackChanges(a.state);
    a.state.rows.reverse();
    expectLive(a, b, 'c.,b.,a.');
    tracker.revert();
    expectLive(a, b, 'a..,b..,c..');
  });

  test.each([false, true])('undo and redo keep what was typed, with rebase: %s', (rebase) => {
    const [a, b] = pair(rows());
    const history = createHistory(a.state, { rebase });
    a.state.rows[1].text = new Y.Text('new');
    a.state.rows.shift();
    a.state.rows.reverse();
    for (const [step, expected] of [
      ['undo', 'new.,c.'],
      ['undo', 'a.,new..,c..'],
      ['undo', 'a..,b.,c...'],
      ['redo', 'a...,new...,c....'],
      ['redo', 'new....,c.....'],
      ['undo', 'a....,new.....,c......'],
    ]) {
      expect(history[step]()).toBe(true);
      expectLive(a, b, expected);
    }
  });
});

test('selecting a row leaves its text alone, and the selection has it once the row is removed', () => {
  const [a, b] = pair(rows());
  const { text } = (a.state.selected = a.state.rows[0]);
  type(text);
  expect(a.state.rows[0].text).toBe(text);
  a.state.rows.shift();
  type(a.state.selected.text, '.');
  exchange(a.doc, b.doc);
  expect(`${b.state.selected.text}`).toBe('a!.');
});

test('state that is bound to two documents keeps the text of the first', () => {
  const [{ state, doc }, other] = [peer(rows()), new Y.Doc()];
  bindYjs(state, other.getMap());
  state.rows.reverse();
  expect(state.rows.map(({ text }) => text.doc === doc)).toEqual([true, true, true]);
  expect(other.getMap().toJSON()).toEqual(doc.getMap('root').toJSON());
});

test("a model's instance takes the document's text, also when a peer moves it", () => {
  class Note {
    id = '';
    text = new Y.Text();
    constructor(id = '') {
      this.id = id;
      hookSetters(this);
    }
  }
  model(Note);
  const make = (rows) => model(hookSetters({ rows }), { rows: holds(() => new Note()) });
  const a = peer(make([new Note('x'), new Note('y')]));
  const b = peer(make([]), copyOf(a.doc));
  const notes = [...b.state.rows];
  type(a.state.rows[0].text);
  a.state.rows.push(a.state.rows.shift());
  a.state.rows.reverse();
  exchange(a.doc, b.doc);
  expectLive(b, a, '!.,.');
  expect(b.state.rows.some((note) => notes.includes(note))).toBe(true);
});

test('a default that holds one is written at once, for an editor to bind to', () => {
  const old = peer({ n: 1 });
  const { state, doc } = peer({ n: 0, m: 0, notes: { text: new Y.Text() } }, copyOf(old.doc), {
    keepDefaults: true,
  });
  type(state.notes.text);
  expect(doc.getMap('root').toJSON()).toEqual({ n: 1, notes: { text: '!' } });
});

test.each([true, false])(
  'one can be typed in before the first sync. Content comes: %s',
  async (comes) => {
    const server = peer(comes ? { rows: [row('a')] } : {});
    const synced = comes ? new Promise(() => {}) : Promise.resolve();
    const mine = peer({ rows: [] }, undefined, { synced });
    mine.state.rows.push(row('b'));
    type(mine.state.rows[0].text);
    send(server.doc, mine.doc);
    await tick();
    expectLive(mine, server, comes ? 'a.,b!.' : 'b!.');
  },
);

test('any edits leave the texts as plain strings would be', () => {
  const steps = fc.array(fc.tuple(fc.nat(6), fc.nat(9), fc.nat(9), fc.boolean()), {
    maxLength: 25,
  });
  check(
    fc.property(steps, (edits) => {
      const peers = pair(rows());
      const expected = ['a', 'b', 'c'].map((text) => ({ text }));
      edits.forEach(([kind, x, y, isFirst], n) => {
        const { state } = peers[+isFirst];
        const [from, to] = [x % expected.length, y % expected.length];
        for (const list of [state.rows, expected]) {
          const isPlain = list === expected;
          if (kind === 0) list.splice(to, 0, isPlain ? { text: `${n}` } : row(`${n}`));
          else if (kind === 1 && list.length > 1) list.splice(from, 1);
          else if (kind === 2) list.splice(to, 0, ...list.splice(from, 1));
          else if (kind === 3) batch(() => ([list[from], list[to]] = [list[to], list[from]]));
          else if (kind === 4) list[to].text = list[from].text;
          else if (kind === 5) state.selected = state.rows[from];
          else if (isPlain) list[from].text += n;
          else type(list[from].text, `${n}`);
        }
        exchange(peers[0].doc, peers[1].doc);
        expect(peers.map(textsOf)).toEqual(Array(2).fill(expected.map(({ text }) => text).join()));
      });
    }),
  );
});
