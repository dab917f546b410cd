// Under `npm run test:quick`, a test is skipped at the point where it would start a process.

import { beforeEach, vi } from 'vitest';

// Modules are shared between test files, while this file runs again for each.
const CURRENT_TEST = vi.hoisted(() => Symbol.for('unstale.currentTest'));

beforeEach((context) => {
  globalThis[CURRENT_TEST] = context;
  return () => delete globalThis[CURRENT_TEST];
});

vi.mock('node:child_process', () => {
  function skip() {
    globalThis[CURRENT_TEST]?.skip('it starts a process');
    throw new Error('test:quick starts no processes. Start this one inside a test, or under describe.runIf.');
  }
  const names = ['exec', 'execFile', 'execFileSync', 'execSync', 'fork', 'spawn', 'spawnSync'];
  return Object.fromEntries(names.map((name) => [name, skip]));
});
