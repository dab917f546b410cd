import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';

it.skipIf(process.env.UNSTALE_QUICK_TESTS)('runs or refuses very large statements in a heap of 256 MB', async () => {
  const script = fileURLToPath(new URL('support/large-statements.ts', import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [
    '--max-old-space-size=256',
    '--import',
    'tsx',
    script,
  ]);
  expect(JSON.parse(stdout)).toEqual(['SQL_TOO_LARGE', 'SQL_TOO_LARGE', 15_000, 1]);
});
