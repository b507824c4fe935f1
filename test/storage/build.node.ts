import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { afterAll } from 'vitest';

/** A new folder that lasts as long as the test file. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'notifying-storage-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** One script, for another process or a page, with the library's source in it. */
export const bundle = (contents, platform) =>
  buildSync({
    stdin: { contents, resolveDir: resolve('test/storage') },
    // Without the paths to the source, the package's own name leads to `dist/`.
    ...(process.env.TEST_BUILD ? { tsconfigRaw: {} } : { tsconfig: 'tsconfig.json' }),
    logLevel: 'error',
    bundle: true,
    write: false,
    platform,
  }).outputFiles[0].text;
