import { resolve } from 'node:path';
import { playwright } from '@vitest/browser-playwright';
import { defineConfig } from 'vitest/config';
import { entries } from './entries.config.ts';
import { compilers } from './test/ui/compilers.ts';
import { launchOptions } from './test/support/chromium.ts';

// The build renames internal properties, so it is tested too.
const isBuild = !!process.env.TEST_BUILD;
const react18 = resolve(import.meta.dirname, 'test/ui/react-18/node_modules');

// Named in advance: when Vite comes across a package late, it reloads the page in mid-test.
const inEveryPage = [
  ...['mitt', 'fast-check', 'alien-signals/system', 'react', 'react/jsx-dev-runtime'],
  ...['react-dom', 'react-dom/client', 'react-dom/server'],
];
const frameworks = [
  ...['react/compiler-runtime', 'vue', 'solid-js', 'solid-js/web'],
  ...['svelte', 'svelte/internal/client', 'svelte/internal/disclose-version'],
  'svelte/internal/init-operations',
];

const inChromium = async (name: string) => ({
  name,
  testTimeout: 30_000,
  // After the others, so that the browser has the machine to itself.
  sequence: { groupOrder: 1 },
  browser: {
    enabled: true,
    headless: true,
    screenshotFailures: false,
    api: { host: '127.0.0.1' },
    provider: playwright({ launchOptions: await launchOptions() }),
    instances: [{ browser: 'chromium' as const }],
  },
});

export default defineConfig({
  resolve: {
    // Anchored, or `notifying` would also capture `notifying/react`.
    alias: entries.map(({ specifier, name, source }) => ({
      find: new RegExp(`^${specifier}$`),
      replacement: isBuild ? resolve(import.meta.dirname, `dist/${name}.js`) : source,
    })),
  },
  test: {
    coverage: { include: ['src'] },
    // Polls wait for another process, which a busy machine can hold up for over the default second.
    expect: { poll: { timeout: 15_000 } },
    // *.test.* runs on any engine, *.node.test.* needs Node and *.browser.test.* needs a browser.
    projects: [
      {
        extends: true,
        test: {
          name: 'node',
          include: ['test/**/*.test.{ts,tsx}'],
          // Those two count taps, through the source.
          exclude: [
            '**/*.browser.test.*',
            ...(isBuild ? ['test/signals/memory.*', 'test/ui/server.*'] : []),
          ],
          // While V8 compiles a function in the background, it holds the objects that the function
          // has met. On a busy machine, the tests of memory would take that for a leak.
          execArgv: ['--expose-gc', '--no-concurrent-recompilation'],
          testTimeout: 30_000,
        },
      },
      {
        extends: true,
        plugins: [compilers],
        optimizeDeps: { include: [...inEveryPage, ...frameworks] },
        test: {
          ...(await inChromium('chromium')),
          include: [
            'test/**/*.browser.test.*',
            'test/{core,collections,owners,copying}/**/*.test.ts',
          ],
          exclude: ['**/*.node.test.*'],
        },
      },
      {
        extends: true,
        resolve: { alias: [{ find: /^(react(-dom)?)(?=\/|$)/, replacement: `${react18}/$1` }] },
        optimizeDeps: { include: inEveryPage },
        test: {
          ...(await inChromium('react-18')),
          include: ['test/ui/react*.browser.test.*'],
          env: { REACT: '18' },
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
