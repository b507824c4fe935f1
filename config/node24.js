// Runs Node 24 with the given arguments. On another version, it first installs one into .cache/.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, dirname, resolve } from 'node:path';

const conda = resolve(import.meta.dirname, '../.cache/node24-conda');
const npm = resolve(import.meta.dirname, '../.cache/node24-npm');

const sources = {
  micromamba: {
    node: resolve(conda, 'bin/node'),
    args: ['create', '-qy', '-p', conda, '--override-channels', '-c', 'conda-forge', 'nodejs=24'],
  },
  // The last resort: this package is not published by Node's makers.
  npm: {
    node: resolve(npm, 'node_modules/node/bin/node'),
    args: ['install', '--prefix', npm, '--no-audit', '--no-fund', 'node@24'],
  },
};

function findNode24() {
  if (process.version.startsWith('v24.')) return process.execPath;
  const installer = spawnSync('micromamba', ['--version']).error ? 'npm' : 'micromamba';
  const { node, args } = sources[installer];
  if (!existsSync(node)) execFileSync(installer, args, { stdio: 'inherit' });
  return node;
}

const node = findNode24();
const { status, error } = spawnSync(node, process.argv.slice(2), {
  stdio: 'inherit',
  // So that the programs which it starts run on Node 24 too.
  env: { ...process.env, PATH: dirname(node) + delimiter + process.env.PATH },
});
if (error) throw error;
process.exitCode = status ?? 1;
