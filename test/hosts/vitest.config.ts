import { defineConfig } from 'vitest/config';

export default defineConfig({ test: { include: ['test/hosts/*.hosts.ts'], testTimeout: 300_000 } });
