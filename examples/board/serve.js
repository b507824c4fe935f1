// Bundles the issue tracker and serves it with its data, to this machine alone: `npm run board`.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { serveRoutes } from '../loopback.js';
import { createSampleData } from './sample-data.js';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));

/** Port 0 takes any that is free. `bundling` adds to esbuild's options. */
export async function serve(port = 0, bundling = {}) {
  const { outputFiles } = await build({
    entryPoints: [here('main.tsx')],
    write: false,
    bundle: true,
    format: 'esm',
    target: 'es2022',
    define: { 'process.env.NODE_ENV': '"production"' },
    ...bundling,
  });
  const { data, change } = createSampleData();

  function sendBoard() {
    const json = JSON.stringify(data);
    // The team works on, so that the next fetch has something to show.
    change();
    return json;
  }

  const routes = new Map([
    ['/', ['text/html', readFileSync(here('index.html'))]],
    ['/style.css', ['text/css', readFileSync(here('style.css'))]],
    ['/main.js', ['text/javascript', outputFiles[0].text]],
    ['/api/board', ['application/json', sendBoard]],
    ['/api/moves', ['application/json', () => JSON.stringify(change())]],
  ]);
  return serveRoutes(routes, port);
}

if (process.argv[1] === here('serve.js')) {
  const { url } = await serve(Number(process.env.PORT ?? 0));
  console.log(`The board is at ${url}`);
}
