import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { beforeAll, describe, expect, test } from 'vitest';
import { entries } from '../../entries.config.ts';
import { manifest, pack, run, scratchFolder, tool } from './stage.ts';

const folder = scratchFolder();
const app = join(folder, 'app');
const installed = join(app, 'node_modules', manifest.name);

/** Runs CommonJS code in the app and returns the JSON that it prints. */
const evaluate = (code) => JSON.parse(run(process.execPath, ['-e', code], app));

let tarball;
beforeAll(() => {
  tarball = pack(folder);
  mkdirSync(app);
  writeFileSync(join(app, 'package.json'), '{}');
  // The locked versions: npm's cache may know of a newer one, but not yet of its dependencies.
  const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'));
  const peers = Object.keys(manifest.peerDependencies ?? {}).map(
    (name) => `${name}@${packages[`node_modules/${name}`].version}`,
  );
  run('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', tarball, ...peers], app);
}, 300_000);

test('publint has nothing to report', () => {
  expect(tool('publint', ['run', tarball, '--strict'])).toContain('All good');
});

test('arethetypeswrong finds the right types under every module resolution', () => {
  expect(tool('attw', [tarball])).toContain('No problems found');
}, 120_000);

describe.each(entries)('$specifier', ({ specifier, name, source }) => {
  const exportsOfSource = async () => Object.keys(await import(source)).sort();

  test('gives import and require the very same exports', async () => {
    const shared = evaluate(`
      const required = require('${specifier}');
      import('${specifier}').then((imported) => {
        const keys = Object.keys(imported).filter((key) => imported[key] === required[key]);
        console.log(JSON.stringify(keys.sort()));
      });`);
    expect(shared).toEqual(await exportsOfSource());
  });

  test('has a CommonJS build with all of them', async () => {
    const file = JSON.stringify(join(installed, 'dist', `${name}.cjs`));
    const keys = evaluate(`console.log(JSON.stringify(Object.keys(require(${file})).sort()))`);
    expect(keys).toEqual(await exportsOfSource());
  });
});

describe('there is one core', () => {
  test('in a program that uses both import and require', () => {
    cpSync('test/package/one-core.mjs', join(app, 'one-core.mjs'));
    expect(run(process.execPath, ['one-core.mjs'], app)).toContain('heard a child');
  });

  test('in a bundle that uses both import and require', () => {
    const contents = `
      import { observe } from 'notifying';
      console.log(observe === require('notifying').observe);`;
    const { outputFiles } = buildSync({
      stdin: { contents, resolveDir: app },
      bundle: true,
      write: false,
    });
    writeFileSync(join(app, 'bundle.js'), outputFiles[0].text);
    expect(run(process.execPath, ['bundle.js'], app)).toBe('true\n');
  });

  // Only the core imports mitt, so each file that does is a copy of it.
  test.each(['.js', '.cjs'])('among the %s files of all entries', (extension) => {
    const cores = readdirSync(join(installed, 'dist'))
      .filter((file) => file.endsWith(extension))
      .map((file) => readFileSync(join(installed, 'dist', file), 'utf8'))
      .filter((code) => /(from |require\()['"]mitt['"]/.test(code));
    expect(cores).toHaveLength(1);
  });
});

test('the CommonJS build hears a nested write through a hooked class', () => {
  const heard = evaluate(`
    const { hookSetters, subscribe } = require(${JSON.stringify(join(installed, manifest.main))});
    const cart = hookSetters(new (class { items = [{ tags: new Set() }] })());
    subscribe(cart, ([{ type, path }]) => console.log(JSON.stringify({ type, path })));
    cart.items[0].tags.add('gift');`);
  expect(heard).toEqual({ type: 'add', path: ['items', 0, 'tags'] });
});

test.each(['js', 'cjs'])('react.%s is marked for the client', (extension) => {
  expect(readFileSync(join(installed, 'dist', `react.${extension}`), 'utf8')).toMatch(
    /^'use client';/,
  );
});

test.each(['cts', 'mts'])("every entry's types compile in a .%s file under node16", (extension) => {
  const imports = entries.map(({ specifier }, at) => `export * as entry${at} from '${specifier}';`);
  writeFileSync(join(app, `types.${extension}`), imports.join('\n'));
  const compilerOptions = {
    module: 'node16',
    target: 'es2022',
    strict: true,
    noEmit: true,
    types: [],
    paths: { react: [resolve('node_modules/@types/react/index.d.ts')] },
  };
  writeFileSync(
    join(app, 'tsconfig.json'),
    JSON.stringify({ compilerOptions, files: [`types.${extension}`] }),
  );
  expect(tool('tsc', [], app)).toBe('');
});
