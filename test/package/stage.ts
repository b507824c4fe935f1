import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll } from 'vitest';

export const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

/** Runs a program and returns what it printed. A failure shows all of its output. */
export function run(program, args, cwd = '.') {
  const { status, stdout, stderr, error } = spawnSync(program, args, { cwd, encoding: 'utf8' });
  if (status !== 0) {
    throw new Error(`${program} ${args.join(' ')} failed:\n${error ?? stdout + stderr}`);
  }
  return stdout;
}

export const tool = (name, args, cwd = '.') => run(resolve('node_modules/.bin', name), args, cwd);

/** A folder outside the checkout that lasts as long as the test file. */
export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'notifying-package-')));
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** Builds into `folder/dist`, so that the tests neither need nor disturb the project's own. */
export const buildInto = (folder, ...flags) =>
  tool('tsup', ['--out-dir', join(folder, 'dist'), ...flags]);

/** Builds and packs the package in `folder`, and returns the tarball's path. */
export function pack(folder) {
  const staged = join(folder, 'staged');
  buildInto(staged);
  for (const file of ['README.md', 'LICENSE']) cpSync(file, join(staged, file));
  // Without its scripts, or packing would start `prepare` where there is no source.
  writeFileSync(join(staged, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
  run('npm', ['pack', '--pack-destination', folder], staged);
  return join(folder, `${manifest.name}-${manifest.version}.tgz`);
}
