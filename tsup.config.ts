import { readFileSync, writeFileSync } from 'node:fs';
import { defineConfig } from 'tsup';
import { entries } from './entries.config.ts';
import { compact } from './config/compact.ts';
import { internalNames } from './config/internal-names.ts';

const mangleProps = new RegExp(`^(${internalNames().join('|')})$`);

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
  // They give stack traces their names back.
  sourcemap: true,
  esbuildOptions(options) {
    options.mangleProps = mangleProps;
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
