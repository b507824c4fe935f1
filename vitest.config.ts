import { defineConfig } from 'vitest/config';
import { entries } from './entries.config.ts';

export default defineConfig({
  resolve: {
    // Anchored, or `notifying` would also capture `notifying/react`.
    alias: entries.map(({ specifier, source }) => ({
      find: new RegExp(`^${specifier}$`),
      replacement: source,
    })),
  },
  test: {
    coverage: { include: ['src'] },
    // *.test.* runs on any engine, *.node.test.* needs Node and *.browser.test.* needs a browser.
    projects: [
      {
        extends: true,
        test: {
          name: 'node',
          include: ['test/**/*.test.{ts,tsx}'],
          exclude: ['**/*.browser.test.*'],
          execArgv: ['--expose-gc'],
          testTimeout: 30_000,
        },
      },
      {
        extends: true,
        test: {
          name: 'types',
          typecheck: {
            enabled: true,
            only: true,
            include: ['test/types/**/*.test-d.ts'],
            tsconfig: 'test/types/tsconfig.json',
          },
        },
      },
    ],
  },
});
