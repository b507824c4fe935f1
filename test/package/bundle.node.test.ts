import { readdirSync, readFileSync } from 'node:fs';
import { builtinModules, SourceMap } from 'node:module';
import { join, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { gzip } from 'pako';
import { beforeAll, describe, expect, test } from 'vitest';
import { entries } from '../../entries.config.ts';
import { buildInto, manifest, scratchFolder } from './stage.ts';

// Bytes, minified and gzipped, with dependencies and without peers.
const CORE_BUDGET = 13_500;
const ENTRY_BUDGETS = {
  notifying: 40_000,
  'notifying/signals': 19_000,
  'notifying/model': 33_000,
  'notifying/react': 19_500,
  'notifying/vue': 18_500,
  'notifying/dom': 5_500,
  'notifying/persist': 29_500,
  'notifying/persist/node': 1_500,
  'notifying/yjs': 26_500,
  'notifying/devtools': 22_000,
};

const CORE = '{ notifyingType, observe, hookSetters, subscribe }';
const folder = scratchFolder();
beforeAll(() => void buildInto(folder, '--format', 'esm', '--no-dts'), 120_000);

/** What a user's bundler makes of these exports of a built entry. */
const bundle = (exported, name, options) =>
  buildSync({
    stdin: { contents: `export ${exported} from './dist/${name}.js'`, resolveDir: folder },
    outfile: join(folder, 'bundle.js'),
    bundle: true,
    write: false,
    format: 'esm',
    nodePaths: [resolve('node_modules')],
    external: [...builtinModules, ...Object.keys(manifest.peerDependencies ?? {})],
    ...options,
  });

// Builds of Node differ in their zlib. pako gives the official build's bytes on all of them.
const sizeOf = (exported, name) =>
  gzip(bundle(exported, name, { minify: true }).outputFiles[0].contents, { level: 9 }).length;

/** The folders of `src/` that some line of the bundle comes from. */
function layersIn(exported) {
  const [map, code] = bundle(exported, 'index', { sourcemap: 'external' }).outputFiles;
  const sourceMap = new SourceMap(JSON.parse(map.text));
  const layers = code.text.split('\n').map((line, row) => {
    const { originalSource = '' } = sourceMap.findEntry(row, line.length);
    return /(?:^|\/)src\/(\w+)\//.exec(originalSource)?.[1];
  });
  return [...new Set(layers.filter(Boolean))].sort();
}

describe('tree-shaking', () => {
  test('importing the core bundles no layer above it', () => {
    expect(layersIn(CORE)).toEqual(['collections', 'core', 'data', 'owners', 'util']);
  });

  test('importing a tracking function adds that layer alone', () => {
    expect(
      layersIn('{ createHistory }').filter((layer) => !layersIn(CORE).includes(layer)),
    ).toEqual(['tracking']);
  });
});

test('a bundle has none of the devtools unless it calls them', () => {
  const codeOf = (isDev) => {
    const contents = `import { devtools } from './dist/devtools.js';
      export * from './dist/index.js';
      export * from './dist/model.js';
      if (${isDev}) devtools(globalThis.state);`;
    return bundle('*', 'index', { stdin: { contents, resolveDir: folder }, minify: true })
      .outputFiles[0].text;
  };
  const marks = /REDUX_DEVTOOLS|console\.warn|setInterval/g;
  expect([new Set(codeOf(true).match(marks)).size, codeOf(false).match(marks)]).toEqual([3, null]);
});

describe('size', () => {
  test(`${CORE} fits in ${CORE_BUDGET} bytes`, () => {
    expect(sizeOf(CORE, 'index')).toBeLessThanOrEqual(CORE_BUDGET);
  });

  test.each(entries)('all of $specifier fits its budget', ({ specifier, name }) => {
    expect(ENTRY_BUDGETS).toHaveProperty([specifier]);
    expect(sizeOf('*', name)).toBeLessThanOrEqual(ENTRY_BUDGETS[specifier]);
  });
});

test('no annotation stands on a statement, which Rollup would warn of', () => {
  const files = readdirSync(join(folder, 'dist')).filter((file) => file.endsWith('.js'));
  const code = files.map((file) => readFileSync(join(folder, 'dist', file), 'utf8')).join();
  expect(code).toContain('@__PURE__');
  expect(code.match(/@__PURE__ \*\/\s*(return|throw|const|let|var)\b/g)).toBe(null);
});

test('private fields stay native', () => {
  expect(bundle('*', 'index', {}).outputFiles[0].text).not.toMatch(/__private(Get|Set|Add)/);
});

test('no source file imports itself through others, not even for a type', () => {
  const importsOf = (file) =>
    Array.from(readFileSync(file, 'utf8').matchAll(/ from '(\..*)';/g), ([, path]) =>
      resolve(file, '..', `${path}.ts`),
    );
  const cleared = new Set();
  const visit = (file, route) => {
    expect(route, `${[...route, file].join(' -> ')} is a cycle`).not.toContain(file);
    if (cleared.has(file)) return;
    for (const path of importsOf(file)) visit(path, [...route, file]);
    cleared.add(file);
  };
  for (const { source } of entries) visit(source, []);
  expect(cleared.size).toBeGreaterThan(100);
});
