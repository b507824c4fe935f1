import { playwright } from '@vitest/browser-playwright';
import { defineConfig } from 'vitest/config';
import { entries } from './entries.config.ts';
import { launchOptions } from './test/support/chromium.ts';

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
          name: 'chromium',
          include: ['test/**/*.browser.test.*', 'test/{core,collections,owners}/**/*.test.ts'],
          exclude: ['**/*.node.test.*'],
          testTimeout: 30_000,
          // After the others, so that the browser has the machine to itself.
          sequence: { groupOrder: 1 },
          browser: {
            enabled: true,
            headless: true,
            screenshotFailures: false,
            api: { host: '127.0.0.1' },
            provider: playwright({ launchOptions: await launchOptions() }),
            instances: [{ browser: 'chromium' }],
          },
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
