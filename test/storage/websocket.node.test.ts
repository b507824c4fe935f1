import 'fake-indexeddb/auto';
import { once } from 'node:events';
import { docs, setupWSConnection } from '@y/websocket-server/utils';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import WebSocket, { WebSocketServer } from 'ws';
import { IndexeddbPersistence } from 'y-indexeddb';
import { WebsocketProvider } from 'y-websocket';
import * as Y from 'yjs';
import { observe } from 'notifying';
import { bindYjs } from 'notifying/yjs';
import { applyEdit, edits } from '../support/state';
import { contentOf, tick } from './support';

const until = (check) => vi.waitFor(check, { timeout: 20_000, interval: 20 });

/** Stopping it forgets every document, as a restart does. */
async function startServer(port = 0) {
  const server = new WebSocketServer({ host: '127.0.0.1', port });
  server.on('connection', setupWSConnection);
  await once(server, 'listening');
  async function stop() {
    for (const socket of server.clients) socket.terminate();
    await new Promise((resolve) => server.close(resolve));
    for (const doc of docs.values()) doc.destroy();
    docs.clear();
  }
  onTestFinished(stop);
  return { port: server.address().port, stop };
}

function providerFor(port, doc, connect = true) {
  const options = {
    WebSocketPolyfill: WebSocket as any,
    disableBc: true,
    maxBackoffTime: 100,
    connect,
  };
  const provider = new WebsocketProvider(`ws://127.0.0.1:${port}`, 'room', doc, options);
  onTestFinished(() => void [provider.destroy(), doc.destroy()]);
  return provider;
}

async function connect(port) {
  const doc = new Y.Doc();
  const provider = providerFor(port, doc);
  await until(() => expect(provider.synced).toBe(true));
  return { provider, root: doc.getMap<any>('root') };
}

test('three clients and a plain one converge through disconnections and a restart', async () => {
  const server = await startServer();
  const plain = await connect(server.port);
  const clients = [];
  for (let id = 0; id < 3; id++) {
    const { provider, root } = await connect(server.port);
    const state = observe({ log: [], free: { a: [], b: new Map(), c: new Set(), d: new Date(0) } });
    bindYjs(state, root);
    clients.push({ provider, state });
    await until(() => expect(plain.root.has('log')).toBe(true));
  }

  const pick = fc.noBias(fc.nat(999));
  const steps = fc.sample(fc.tuple(pick, pick, edits({ links: 'shared' })), {
    numRuns: 300,
    seed: 7,
  });
  for (const [id, [who, at, edit]] of steps.entries()) {
    const { provider, state } = clients[who % 3];
    applyEdit(state.free, edit);
    if (id % 10 === 0) plain.root.get('log').push([new Y.Map([['id', id]])]);
    else state.log.splice(at % (state.log.length + 1), 0, { id });
    if (at % 20 === 0) provider.disconnect();
    else if (at % 5 === 0) provider.connect();
    if (id === 120) await server.stop();
    if (id === 160) await startServer(server.port);
    if (id % 4 === 0) await tick();
  }

  for (const { provider } of clients) provider.connect();
  await until(() => {
    const log = plain.root.get('log').toJSON();
    expect(log.map(({ id }) => id).sort((a, b) => a - b)).toEqual([...steps.keys()]);
    for (const { state } of clients) {
      expect(contentOf(state.log)).toEqual(contentOf(log));
      expect(contentOf(state.free)).toEqual(contentOf(clients[0].state.free));
    }
  });
}, 60_000);

test("100 new devices, some used before their first sync, lose nothing of the server's", async () => {
  const server = await startServer();
  const defaults = () => ({ title: 'Untitled', todos: [], seen: {}, tags: ['sample'] });
  const reported = [];

  /** An app that binds at once, and is offline until it is told otherwise. */
  async function openDevice(name, start = defaults()) {
    const [doc, state] = [new Y.Doc(), observe<any>(start)];
    const cache = new IndexeddbPersistence(name, doc);
    const provider = providerFor(server.port, doc, false);
    const online = new Promise((resolve) => provider.once('sync', resolve));
    const synced = Promise.all([cache.whenSynced, online]);
    bindYjs(state, doc.getMap('root'), { synced, onError: (error) => reported.push(error) });
    await cache.whenSynced;
    const close = () => (provider.destroy(), cache.destroy());
    return { state, close, sync: () => (provider.connect(), synced) };
  }

  const first = await openDevice('first', {
    title: 'Ours',
    todos: [{ id: 'old' }],
    seen: { old: true },
    tags: ['real'],
  });
  await first.sync();
  await until(() => expect(docs.get('room').getMap('root').size).toBe(4));
  const expected = { todos: ['old'], seen: { old: true } };

  async function join(id) {
    const { state, sync, close } = await openDevice(`device ${id}`);
    if (id % 5 === 1) state.todos.push({ id });
    if (id % 5 === 2) state.todos = [...state.todos, { id }];
    if (id % 5 === 3) state.seen[id] = expected.seen[id] = true;
    if (id % 10 === 4) state.tags.pop();
    await sync();
    if (id % 5 !== 1 && id % 5 !== 2) state.todos.push({ id });
    expected.todos.push(id);
    await until(() => expect(first.state.todos).toContainEqual({ id }));
    await close();
  }
  for (let from = 0; from < 100; from += 5)
    await Promise.all([0, 1, 2, 3, 4].map((at) => join(from + at)));

  const { todos, ...rest } = docs.get('room').getMap('root').toJSON();
  expect(todos.map(({ id }) => id).sort()).toEqual(expected.todos.sort());
  expect(rest).toEqual({ title: 'Ours', seen: expected.seen, tags: ['real'] });
  expect(reported.map(({ patches }) => patches)).toEqual(
    Array(10).fill([{ op: 'remove', path: ['tags', 0] }]),
  );
  // The next time, a device has its content without the server.
  expect((await openDevice('device 99')).state.title).toBe('Ours');
}, 120_000);
