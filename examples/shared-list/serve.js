// Serves the page and relays its Yjs updates, to this machine alone: `npm run shared-list`.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { docs, setupWSConnection } from '@y/websocket-server/utils';
import { build } from 'esbuild';
import { WebSocketServer } from 'ws';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));

/** Port 0 takes any that is free. `bundling` adds to esbuild's options. */
export async function serve(port = 0, bundling = {}) {
  const options = { entryPoints: [here('app.js')], bundle: true, write: false, format: 'esm' };
  const { outputFiles } = await build({ ...options, ...bundling });
  const files = new Map([
    ['/', ['text/html', readFileSync(here('index.html'))]],
    ['/app.js', ['text/javascript', outputFiles[0].text]],
  ]);

  const server = createServer((request, response) => {
    const [type, body] = files.get(request.url) ?? ['text/plain'];
    response.writeHead(body ? 200 : 404, { 'content-type': `${type}; charset=utf-8` }).end(body);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const sockets = new WebSocketServer({ server }).on('connection', setupWSConnection);

  function close() {
    for (const socket of sockets.clients) socket.terminate();
    for (const doc of docs.values()) doc.destroy();
    docs.clear();
    server.close();
    server.closeAllConnections();
  }
  return { url: `http://127.0.0.1:${server.address().port}/`, close };
}

if (process.argv[1] === here('serve.js')) {
  const { url } = await serve(Number(process.env.PORT ?? 0));
  console.log(`Open ${url} in two windows. Ctrl+C ends it.`);
}
