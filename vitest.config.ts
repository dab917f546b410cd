import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import projects from './vitest.workspace.ts';

const root = fileURLToPath(new URL('.', import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: '@unstale/demo', replacement: `${root}apps/demo/src/index.ts` },
      { find: /^@unstale\/([\w-]+)$/, replacement: `${root}packages/$1/src/index.ts` },
      { find: /^unstale\/([\w-]+)$/, replacement: `${root}src/$1.ts` },
      { find: /^unstale$/, replacement: `${root}src/index.ts` },
    ],
  },
  // Generous, because these only catch hangs: no test measures time.
  test: { projects, testTimeout: 180_000, hookTimeout: 180_000, maxWorkers: '100%' },
});
