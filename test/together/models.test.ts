import fastJsonPatch from 'fast-json-patch';
import {
  applyPatch,
  batch,
  clone,
  createHistory,
  onPatch,
  reconcile,
  snapshot,
  toJson,
  trackChanges,
  transaction,
  view,
} from 'notifying';
import { persist } from 'notifying/persist';
import { expect, test } from 'vitest';
import { createStore, issueData, Store } from '../model/store';
import { copyOf, exchange, loaded, memory, peer } from '../storage/support';
import { checkAsync } from '../support/property';
import { fail } from '../support/recorder';
import { choose } from '../support/state';
import { anyProgram } from './programs';
import { dataOf, editLists, edits, expectWired, unordered } from './tracker';

/** One store under every layer at once, and all the copies that those keep of it. */
class App {
  live = createStore().store;
  ids = 100;

  here = peer(this.live);
  there = peer(new Store(), copyOf(this.here.doc));
  storage = memory();
  saver = persist(this.live, { storage: this.storage, key: 'k', onError: fail });
  history = createHistory(this.live);
  tracker = trackChanges(this.live);
  accepted = dataOf(this.live);
  viewed;
  shown;
  plainReplica = toJson(this.live);
  jsonReplica = createStore().store;
  nativeReplica = clone(this.live);
  /** A replica of a replica, and one of a peer: what arrives has to be passed on too. */
  relayed = toJson(this.live);
  relayedByPeer = toJson(this.live);
  refetched = new Store();
  snapshots = [];
  done = [];
  undone = [];

  constructor() {
    const follow = (json) => (patches) =>
      fastJsonPatch.applyPatch(json, structuredClone(patches), true);
    onPatch(this.live, (patches, inverse) => {
      const before = structuredClone(this.plainReplica);
      follow(this.plainReplica)(patches);
      expect(follow(structuredClone(this.plainReplica))(inverse).newDocument).toEqual(before);
      applyPatch(this.jsonReplica, patches);
    });
    onPatch(this.live, (patches) => applyPatch(this.nativeReplica, patches), { format: 'native' });
    onPatch(this.jsonReplica, follow(this.relayed));
    onPatch(this.there.state, follow(this.relayedByPeer));
  }

  run(list, store = this.live) {
    for (const [name, numbers] of list) edits[name](store, { ...numbers, id: this.ids++ });
  }

  /** One commit of the user's. It is a step of its own, which a change of title makes sure of. */
  commit(fn) {
    this.done.push(dataOf(this.live));
    this.undone = [];
    batch(() => {
      fn();
      this.live.labels[0].colour = `#${this.ids++}`;
    });
  }

  travel(method, from, to) {
    expect(this.history[method]()).toBe(from.length > 0);
    if (from.length === 0) return;
    to.push(this.last);
    expect(dataOf(this.live)).toEqual(from.pop());
  }

  last = dataOf(this.live);

  check() {
    const { live } = this;
    const data = (this.last = dataOf(live));
    exchange(this.here.doc, this.there.doc);
    reconcile(this.refetched, structuredClone(data));
    expect([toJson(live), this.plainReplica, this.relayed]).toEqual([data, data, data]);
    for (const copy of [this.jsonReplica, this.refetched, clone(live)]) {
      expect(dataOf(copy)).toEqual(data);
      expectWired(copy);
    }
    // Yjs keeps no order of a Set's members, and native patches do not keep it through an undo.
    for (const copy of [this.there.state, this.nativeReplica]) {
      expect(unordered(dataOf(copy))).toEqual(unordered(data));
      expectWired(copy);
    }
    expect(unordered(this.relayedByPeer)).toEqual(unordered(data));
    expectWired(live);
    this.snapshots.push([snapshot(live), data]);

    const show = (issue) => `${issue.assignee?.name} ${issue.labels.map((label) => label.colour)}`;
    if (this.viewed !== live.issues)
      this.shown = view((this.viewed = live.issues))
        .map(show)
        .live();
    expect([...this.shown]).toEqual(live.issues.map(show));
    const net = fastJsonPatch.applyPatch(structuredClone(this.accepted), this.tracker.patches());
    expect(net.newDocument).toEqual(data);
  }
}

const actions: Record<string, (app: App, list, numbers) => unknown> = {
  batch: (app, list) => app.commit(() => app.run(list)),

  failing(app, list) {
    expect(() => transaction(() => [app.run(list), snapshot(app.live), fail()])).toThrow('refused');
    expect(dataOf(app.live)).toEqual(app.last);
  },

  /** What is local makes no step and no write. */
  browse(app, _, { at }) {
    const { live } = app;
    live.ui.search += 'x';
    live.ui.selected = live.issues[at % 3] ?? null;
    for (const issue of live.issues) issue.draft.text += 'x';
  },

  /** A server's answer: what the edits make of a copy, in which entities keep their instances. */
  refetch(app, list, { to }) {
    const copy = clone(app.live);
    app.run(list, copy);
    const data = dataOf(copy);
    if (to % 2) data.issues.push(issueData(app.ids++, { assignee: 999 }));
    const before = new Map(app.live.issues.map((issue) => [issue.id, issue]));
    app.commit(() => {
      reconcile(app.live, data);
      expect(dataOf(app.live)).toEqual(data);
    });
    for (const issue of app.live.issues) expect(before.get(issue.id) ?? issue).toBe(issue);
  },

  /** A server that is behind brings back entities that have been removed or renumbered. */
  goBack(app, _, { at }) {
    const [taken, data] = choose<any>(app.snapshots, at);
    app.commit(() => {
      reconcile(app.live, at % 2 ? taken : structuredClone(data));
      expect(dataOf(app.live)).toEqual(data);
    });
  },

  undo: (app) => app.travel('undo', app.done, app.undone),
  redo: (app) => app.travel('redo', app.undone, app.done),

  revert(app) {
    app.commit(() => {
      app.tracker.revert();
      expect(dataOf(app.live)).toEqual(app.accepted);
    });
  },

  peer(app, list) {
    const { state } = app.there;
    const before = new Map(app.live.issues.map((issue) => [issue.id, issue]));
    batch(() => app.run(list, state));
    const sent = unordered(dataOf(state));
    exchange(app.here.doc, app.there.doc);
    expect(unordered(dataOf(app.live))).toEqual(sent);
    for (const issue of app.live.issues) expect(before.get(issue.id) ?? issue).toBe(issue);
    // Which steps outlast a peer's edit is tested with the history.
    app.history.clear();
    [app.done, app.undone] = [[], []];
    app.tracker.accept();
    app.accepted = dataOf(app.live);
  },

  async reload(app, _, { at }) {
    await app.saver.flush();
    const fresh = choose([new Store(), createStore().store], at);
    await loaded(app.storage.text, fresh);
    expect(dataOf(fresh)).toEqual(app.last);
    expectWired(fresh);
    expect(fresh.ui.search).toBe('');
  },
};

test(
  'replicas, a reload and a peer of a model end equal, with classes and references',
  () => checkAsync(anyProgram({ App, actions, editLists, maxLength: 12, jsonOf: toJson }), 100),
  120_000,
);
