import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (path: string): string => fileURLToPath(new URL(`src/${path}`, import.meta.url));

export default defineConfig({
  resolve: { alias: [{ find: /^notifying$/, replacement: source('index.ts') }] },
  test: { include: ['test/**/*.test.ts'], execArgv: ['--expose-gc'], testTimeout: 30_000 },
});
