import fastJsonPatch from 'fast-json-patch';
import {
  applyPatch,
  batch,
  clone,
  createHistory,
  hookSetters,
  onPatch,
  reconcile,
  snapshot,
  subscribe,
  toJson,
  trackChanges,
  transaction,
  view,
} from 'notifying';
import { persist } from 'notifying/persist';
import { effect } from 'notifying/signals';
import { expect, test } from 'vitest';
import { contentOf, copyOf, exchange, loaded, memory, peer } from '../storage/support';
import { plainCopy, shapeOf } from '../support/graph';
import { checkAsync } from '../support/property';
import { fail } from '../support/recorder';
import { choose } from '../support/state';
import { Board, Card, editLists, edits, plainCard } from './board';
import { checkpoint, Identities, jsonOf } from './plain';
import { anyProgram } from './programs';

const unhooked = () => {};
const ranked = (cards) =>
  cards.filter((card) => card.points > 0).sort((a, b) => b.points - a.points);
const summary = ({ selected, cards, labels, due }) =>
  `${selected?.points} ${cards.map((card) => card.tags.length)} ${labels.size} ${+new Date(due)}`;

/** One observed board under every layer at once, beside a plain one that gets the same edits. */
class App {
  plain = new Board(unhooked, 3);
  live = new Board(hookSetters, 3);
  identities = new Identities();
  ids = 3;

  here = peer(this.live);
  there = peer({}, copyOf(this.here.doc));
  storage = memory();
  saver = persist(this.live, { storage: this.storage, key: 'k', onError: fail });
  history = createHistory(this.live);
  tracker = trackChanges(this.live);
  accepted = jsonOf(this.plain);
  top = ranked(view(this.live.cards)).live();
  total = view(this.live.cards).sum((card) => card.points + card.tags.length);
  jsonReplica = toJson(this.live);
  nativeReplica = clone(this.live);
  snapshots = [];
  shown = '';
  commits = 0;
  done = [];
  undone = [];

  constructor() {
    subscribe(this.live, () => this.commits++);
    effect(() => (this.shown = summary(this.live)));
    onPatch(this.live, (patches) => fastJsonPatch.applyPatch(this.jsonReplica, patches, true));
    onPatch(this.live, (patches) => applyPatch(this.nativeReplica, patches), { format: 'native' });
  }

  /** Gives each edit a new id, and returns what makes them on either board. */
  script(list) {
    const steps = list.map(([name, numbers]) => [name, { ...numbers, id: this.ids++ }]);
    return (board) => {
      for (const [name, numbers] of steps)
        edits[name](board, numbers, board === this.live ? hookSetters : unhooked);
    };
  }

  /** One commit of the user's, which is one step if anything is heard. */
  commit(onPlain, onLive) {
    const [back, { commits }] = [checkpoint(this.plain), this];
    onPlain();
    onLive();
    expect(this.commits - commits).toBeLessThanOrEqual(1);
    if (this.commits === commits) return;
    this.done.push(back);
    this.undone = [];
  }

  travel(method, from, to) {
    expect(this.history[method]()).toBe(from.length > 0);
    if (from.length === 0) return;
    to.push(checkpoint(this.plain));
    from.pop()();
  }

  check() {
    const { plain, live } = this;
    const json = jsonOf(plain);
    this.identities.expectSame(plain, live);
    expect([toJson(live), this.jsonReplica]).toEqual([json, json]);
    expect(contentOf(this.nativeReplica)).toEqual(contentOf(plain));
    expect(shapeOf(snapshot(live))).toEqual(shapeOf(plain));
    this.snapshots.push([snapshot(live), json]);

    expect(this.top.length).toBe(ranked(plain.cards).length);
    ranked(plain.cards).forEach((card, at) => this.identities.expectSame(card, this.top[at]));
    expect(this.total.value).toBe(
      plain.cards.reduce((sum, card) => sum + card.points + card.tags.length, 0),
    );
    expect(this.shown).toBe(summary(plain));
    const patched = fastJsonPatch.applyPatch(
      structuredClone(this.accepted),
      this.tracker.patches(),
    );
    expect(patched.newDocument).toEqual(json);

    exchange(this.here.doc, this.there.doc);
    expect(contentOf(this.there.state)).toEqual(contentOf(plain));
  }
}

const actions: Record<string, (app: App, list, numbers) => unknown> = {
  batch(app, list) {
    const run = app.script(list);
    app.commit(
      () => run(app.plain),
      () => batch(() => run(app.live)),
    );
  },

  failing(app, list) {
    const { commits } = app;
    const attempt = () => [app.script(list)(app.live), app.top.length, snapshot(app.live), fail()];
    expect(() => transaction(attempt)).toThrow('refused');
    expect(app.commits).toBe(commits);
  },

  /** A transaction that carries on after one inside it has failed. */
  nested(app, list) {
    const [first, last] = [app.script(list.slice(0, 1)), app.script(list.slice(1))];
    app.commit(
      () => [first, last].map((run) => run(app.plain)),
      () => transaction(() => [first(app.live), actions.failing(app, list, {}), last(app.live)]),
    );
  },

  /** A server's answer: some of the cards in another order, edited, and a new one. */
  reconcile(app, _, { at, to }) {
    const { plain } = app;
    const before = [...plain.cards, plain.selected, ...plain.pinned.values()];
    const kept = [...new Set(plain.cards)].filter((_, index) => index !== at % 5);
    const cards = [...(to % 2 ? kept.reverse() : kept), plainCard(app.ids++)];
    const selected = choose(cards, to);
    const points = (card) => (card.points + card.id * at) % 5;
    const sent = cards.map((card) => ({ id: card.id, points: points(card), tags: [...card.tags] }));
    const next = {
      ...plainCopy(plain),
      cards: sent,
      selected: sent[cards.indexOf(selected)],
      pinned: new Map(),
    };
    app.commit(
      () => {
        for (const card of cards) card.points = points(card);
        plain.cards.splice(0, Infinity, ...cards);
        plain.pinned.clear();
        plain.selected = selected;
      },
      () => reconcile(app.live, next, { key: (card) => card.id }),
    );
    app.identities.expectStillSame(before);
  },

  patch(app, _, { at, to }) {
    const { cards } = app.plain;
    if (cards.length === 0) return;
    const [from, index] = [at % cards.length, to % cards.length];
    const patches: any = [
      { op: 'move', from: `/cards/${from}`, path: `/cards/${index}` },
      { op: 'add', path: `/cards/${index}/tags/0`, value: 'patched' },
    ];
    app.commit(
      () => {
        cards.splice(index, 0, ...cards.splice(from, 1));
        cards[index].tags.unshift('patched');
      },
      () => applyPatch(app.live, patches),
    );
  },

  undo: (app) => app.travel('undo', app.done, app.undone),
  redo: (app) => app.travel('redo', app.undone, app.done),

  /** The peer adds a card and edits another. One that is in several places here is parted. */
  peer(app, _, { at }) {
    const { cards, selected, pinned } = app.plain;
    const ids = [app.ids++, app.ids++];
    const index = at % (cards.length + 1);
    const edit = (list) => {
      list.push(plainCard(ids[0]));
      Object.assign(list[index], { id: ids[1], points: 4 });
    };
    const places = [...cards, selected, ...pinned.values()].filter((card) => card === cards[index]);
    if (places.length > 1) cards[index] = plainCopy(cards[index]);
    edit(cards);
    batch(() => edit(app.there.state.cards));
    exchange(app.here.doc, app.there.doc);
    // Which steps outlast a peer's edit is tested with the history.
    app.history.clear();
    [app.done, app.undone] = [[], []];
    app.tracker.accept();
    app.accepted = jsonOf(app.plain);
  },

  async reload(app, _, { at }) {
    await app.saver.flush();
    const fresh = new Board(hookSetters, at % 5);
    const defaults = [...fresh.cards];
    await loaded(app.storage.text, fresh);
    expect(shapeOf(fresh, { keyOrder: false })).toEqual(shapeOf(app.plain, { keyOrder: false }));
    // Without a key, a list of the same length is paired by position.
    if (defaults.length !== fresh.cards.length || new Set(fresh.cards).size < defaults.length)
      return;
    expect(
      fresh.cards.map((card, index) => card === defaults[index] && card instanceof Card),
    ).not.toContain(false);
  },
};

test('all layers together follow plain data, in value, identity and class', () =>
  checkAsync(anyProgram({ App, actions, editLists, maxLength: 16, jsonOf }), 150));
