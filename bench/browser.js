import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { chromium } from 'playwright';

/** Starts the Chromium that the tests use. Their helper is compiled, as Node 20 runs no TypeScript. */
export async function launch() {
  const compiled = new URL('../.cache/chromium.js', import.meta.url);
  const source = new URL('../test/support/chromium.ts', import.meta.url);
  await build({ entryPoints: [fileURLToPath(source)], outfile: fileURLToPath(compiled) });
  const { launchOptions } = await import(compiled);
  return chromium.launch(await launchOptions());
}
