import { defineConfig } from 'vitest/config';
import full from './vitest.config.ts';

// The packages' tests, without the cases that need a server or a child process.
export default defineConfig({
  ...full,
  test: {
    ...full.test,
    projects: undefined,
    include: ['packages/*/test/**/*.test.ts'],
    // Every test of the command line builds the command.
    exclude: ['packages/cli/**'],
    env: { UNSTALE_QUICK_TESTS: '1' },
    setupFiles: ['test/support/skip-child-processes.ts'],
    // Loading the source again for each file would take longer than the tests.
    isolate: false,
  },
});
