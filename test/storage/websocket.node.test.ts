import { once } from 'node:events';
import { docs, setupWSConnection } from '@y/websocket-server/utils';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import WebSocket, { WebSocketServer } from 'ws';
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

async function connect(port) {
  const doc = new Y.Doc();
  const options = { WebSocketPolyfill: WebSocket as any, disableBc: true, maxBackoffTime: 100 };
  const provider = new WebsocketProvider(`ws://127.0.0.1:${port}`, 'room', doc, options);
  onTestFinished(() => void [provider.destroy(), doc.destroy()]);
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
