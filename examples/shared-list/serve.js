// Serves the page and relays its Yjs updates, to this machine alone: `npm run shared-list`.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { docs, setupWSConnection } from '@y/websocket-server/utils';
import { build } from 'esbuild';
import { WebSocketServer } from 'ws';
import { serveRoutes } from '../loopback.js';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));

/** Port 0 takes any that is free. `bundling` adds to esbuild's options. */
export async function serve(port = 0, bundling = {}) {
  const options = { entryPoints: [here('app.js')], bundle: true, write: false, format: 'esm' };
  const { outputFiles } = await build({ ...options, ...bundling });
  const files = new Map([
    ['/', ['text/html', readFileSync(here('index.html'))]],
    ['/app.js', ['text/javascript', outputFiles[0].text]],
  ]);

  const site = await serveRoutes(files, port);
  const sockets = new WebSocketServer({ server: site.server }).on('connection', setupWSConnection);

  function close() {
    for (const socket of sockets.clients) socket.terminate();
    for (const doc of docs.values()) doc.destroy();
    docs.clear();
    site.close();
  }
  return { url: site.url, close };
}

if (process.argv[1] === here('serve.js')) {
  const { url } = await serve(Number(process.env.PORT ?? 0));
  console.log(`Open ${url} in two windows. Ctrl+C ends it.`);
}
