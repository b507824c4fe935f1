import { readFileSync, writeFileSync } from 'node:fs';
import { defineConfig } from 'tsup';
import { entries } from './entries.config.ts';
import { compact } from './config/compact.ts';
import { internalNames } from './config/internal-names.ts';
import { programWithOwnMembers } from './config/own-members.ts';
import { withLooseEquality } from './config/typed-rewrites.ts';

const program = programWithOwnMembers(entries.map(({ source }) => source));
const shortNames = internalNames(program);
const [main, ...others] = entries.filter(({ name }) => name !== 'persist-node');

export default defineConfig({
  entry: Object.fromEntries(entries.map(({ name, source }) => [name, source])),
  format: ['esm', 'cjs'],
  // The first target with native #private fields; below it each field costs a WeakMap.
  target: 'es2022',
  dts: true,
  clean: true,
  // Entries share one core through a chunk. For CommonJS, tsup gets that right only with both.
  splitting: true,
  treeshake: true,
  esbuildPlugins: [
    {
      // All of the main entry goes into one chunk, so that alike code can lie side by side. Every
      // app loads that entry anyway, and a bundler drops what is unused.
      name: 'one-shared-chunk',
      setup(build) {
        build.onLoad({ filter: /\.ts$/ }, ({ path }) => {
          const text = withLooseEquality(program, path) ?? readFileSync(path, 'utf8');
          const contents = others.some(({ source }) => source === path)
            ? `${text}import ${JSON.stringify(main.source)};`
            : text;
          return { contents, loader: 'ts' };
        });
      },
    },
  ],
  // They give stack traces their names back.
  sourcemap: true,
  esbuildOptions(options) {
    options.mangleProps = new RegExp(`^(${Object.keys(shortNames).join('|')})$`);
    options.mangleCache = shortNames;
  },
  // It folds statements that esbuild leaves, and keeps names and layout. Inlining gzips worse.
  minify: 'terser',
  terserOptions: {
    ecma: 2020,
    mangle: false,
    sourceMap: true,
    compress: {
      passes: 2,
      pure_getters: false,
      inline: false,
      reduce_funcs: false,
      join_vars: false,
    },
    format: { beautify: true, indent_level: 2, preserve_annotations: true },
  },
  plugins: [
    { name: 'compact', renderChunk: compact },
    {
      // Server Components may import the React entry, but not run it. `treeshake` drops directives.
      name: 'use-client',
      buildEnd({ writtenFiles }) {
        for (const { name } of writtenFiles.filter((file) => /\breact\.c?js$/.test(file.name))) {
          writeFileSync(name, `'use client';${readFileSync(name, 'utf8')}`);
        }
      },
    },
  ],
});
