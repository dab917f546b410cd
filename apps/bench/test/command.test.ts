import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';

it(
  'runs the contenders of the chosen row in processes of their own, and writes a table and JSON',
  { timeout: 180_000 },
  async () => {
    const folder = mkdtempSync(join(tmpdir(), 'unstale-bench-test-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const args = ['memory-hit', '--rounds', '5', '--seconds', '0.001', '--json', 'run.json'];
    const { stdout } = await promisify(execFile)(
      process.execPath,
      ['--import', 'tsx', 'apps/bench/src/main.ts', ...args],
      {
        cwd: fileURLToPath(new URL('../../..', import.meta.url)),
        env: { ...process.env, INIT_CWD: folder },
      },
    );
    expect(stdout).toMatch(/BentoCache .*≥ 10× +(met|SHORT)/);
    const { sections } = JSON.parse(readFileSync(join(folder, 'run.json'), 'utf8'));
    const contenders = sections.flatMap(({ rows }) => rows.flatMap((row) => row.contenders));
    expect(contenders.map(({ name }) => name)).toEqual(['Unstale', 'lru-cache + JSON', 'BentoCache', 'Keyv']);
    for (const contender of contenders)
      expect(contender).toMatchObject({ rounds: { length: 5 }, p99: expect.any(Number) });
  },
);
