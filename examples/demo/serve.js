// Bundles the demo and serves it to this machine alone: `npm run demo`.
import { fileURLToPath } from 'node:url';
import { context } from 'esbuild';

const folder = fileURLToPath(new URL('.', import.meta.url));

/** Port 0 takes any that is free. `bundling` adds to esbuild's options. */
export async function serve(port = 0, bundling = {}) {
  const bundler = await context({
    absWorkingDir: folder,
    entryPoints: {
      index: './index.html',
      app: './app.tsx',
      style: './style.css',
      places: 'cities.json',
    },
    loader: { '.html': 'copy', '.json': 'copy' },
    outdir: 'dist',
    write: false,
    bundle: true,
    format: 'esm',
    target: 'es2022',
    sourcemap: true,
    define: { 'process.env.NODE_ENV': '"production"' },
    ...bundling,
  });
  const server = await bundler.serve({ host: '127.0.0.1', port });
  return { url: `http://127.0.0.1:${server.port}/`, close: () => bundler.dispose() };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { url } = await serve(Number(process.env.PORT ?? 0));
  console.log(`The demo is at ${url}`);
}
