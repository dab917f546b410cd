import { execFile } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createDatabase } from '@unstale/dbal';
import { freePort, isInstalled, startMariaDb, startPostgres } from '@unstale/testing';
import Sqlite from 'better-sqlite3';
import { describe, expect, it, onTestFinished } from 'vitest';

const ROOT = fileURLToPath(new URL('../../..', import.meta.url));
const SLOW = 180_000;

const SHOP = `CREATE TABLE items (id INT PRIMARY KEY, name VARCHAR(20), price DECIMAL(5,2), added DATETIME);
  INSERT INTO items VALUES (1, 'Tea', 4.90, '2024-01-02 03:04:05'), (2, 'Jam', 3.00, NULL)`;
const QUERIES = `-- name: by name
-- params: {"names": ["tea", "jam"]}
SELECT id, price, added, id = 1 AS first FROM \`items\` WHERE name IN (:names) ORDER BY id LIMIT 0, 5;
-- name: wipe
DELETE FROM items;`;

function userFolder(queries = QUERIES) {
  const folder = mkdtempSync(join(tmpdir(), 'unstale-demo-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'queries.sql'), queries);
  return folder;
}

/** As npm runs it: in the repository, with the user's folder in INIT_CWD. */
function demo(folder, ...args) {
  const command = ['--import', 'tsx', 'apps/demo/src/main.ts', '--seconds', '0.1', '--report', 'report.html', ...args];
  return new Promise<{ code: unknown; output: string }>((resolve) => {
    execFile(
      process.execPath,
      command,
      { cwd: ROOT, env: { ...process.env, INIT_CWD: folder } },
      (error, stdout, stderr) => resolve({ code: error?.code ?? 0, output: stdout + stderr }),
    );
  });
}

it('measures the news site', { timeout: SLOW }, async () => {
  const folder = userFolder();
  const { code, output } = await demo(folder, '--timeout', '100');
  expect(output).toContain('All modes returned the same rows for 6 of 6 queries.');
  expect(output).toMatch(/parsed [1-9]\d* statements? with the cache empty, and 0 with it filled/);
  for (const share of [0, 1, 10]) expect(output).toMatch(new RegExp(`^${share}% .*× +0$`, 'm'));
  expect(readFileSync(join(folder, 'report.html'), 'utf8')).toContain('<svg');
  expect(code).toBe(0);
});

it("leaves a user's file as it was, and goes on after queries that fail", { timeout: SLOW }, async () => {
  const folder = userFolder(`SELECT nothing FROM nowhere;\n${QUERIES}\nSELECT RAND();`);
  new Sqlite(join(folder, 'shop.db')).exec(`PRAGMA journal_mode = WAL; ${SHOP}`).close();
  const before = readFileSync(join(folder, 'shop.db'));
  const { code, output } = await demo(folder, '--db', 'shop.db', '--queries', 'queries.sql', '--timeout', '100');
  expect(output).toMatch(/"query 1" \(line 1\) was not timed.*nowhere/);
  expect(output).toMatch(/"wipe" \(line 6\) was not timed. It is not a SELECT/);
  expect(output).toMatch(/^by name +2 .*×\)$/m);
  expect(output).toContain('same rows for 1 of 4 queries');
  expect(readFileSync(join(folder, 'shop.db')).equals(before)).toBe(true);
  expect(readdirSync(folder).sort()).toEqual(['queries.sql', 'report.html', 'shop.db']);
  expect(code).toBe(1);
});

describe.runIf(isInstalled('postgres', 'mariadb', 'redis', 'memcached'))('on servers', () => {
  it.each([
    ['PostgreSQL', 'redis', startPostgres],
    ['MariaDB', 'memcached', startMariaDb],
  ])('reads %s through %s', { timeout: SLOW }, async (_name, backend, start) => {
    const server = await start();
    const url = await server.createDatabase();
    const db = createDatabase({ url });
    onTestFinished(() => db.close().then(() => server.stop()));
    await db.executeScript(SHOP);
    const { output } = await demo(
      userFolder(),
      '--db',
      url,
      '--queries',
      'queries.sql',
      '--backend',
      backend,
      '--timeout',
      '100',
    );
    expect(output).toContain('same rows for 1 of 2 queries');
    expect(output.split('Problems')[1].match(/^- /gm)).toHaveLength(1);
    expect(await db.query('SELECT COUNT(*) AS n FROM items')).toEqual([{ n: 2 }]);
  });
});

it('names a backend that is down, without its password', async () => {
  const { code, output } = await demo(userFolder(), '--backend', `redis://:hunter2@127.0.0.1:${await freePort()}`);
  expect(output).toMatch(/Cannot use the backend redis:\/\/127.0.0.1/);
  expect(output).not.toContain('hunter2');
  expect(code).toBe(1);
});
