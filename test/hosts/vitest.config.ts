import { defineConfig } from 'vitest/config';
import main from '../../vitest.config.ts';

export default defineConfig({
  resolve: main.resolve,
  test: { include: ['test/hosts/*.hosts.ts'], testTimeout: 300_000, expect: main.test.expect },
});
