import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isInstalled, startMemcached } from '@unstale/testing';
import { createDatabase } from 'unstale/dbal';
import { expect, onTestFinished, test } from 'vitest';
import { startChild, temporary, TIMEOUT } from './helpers.js';

test.runIf(isInstalled('memcached'))('processes with one secret share compiled statements on memcached', async () => {
  const servers = await Promise.all([temporary(startMemcached()), temporary(startMemcached())]);
  const directory = mkdtempSync(join(tmpdir(), 'unstale-test-'));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  const url = `sqlite:${join(directory, 'site.db')}`;
  const db = createDatabase({ url });
  await db.executeScript("CREATE TABLE pages (uid INT PRIMARY KEY, title TEXT); INSERT INTO pages VALUES (1, 'Home')");
  await db.close();

  const options = { servers: servers.map((server) => server.address), timeout: TIMEOUT };
  async function runQuery(secret: string) {
    const settings = { secret, cacheConfigurations: { dbal: { backend: 'memcached', options } } };
    return JSON.parse((await startChild('run a query', settings, url).ended).output);
  }
  const rows = [{ text: 'Home!' }];
  expect(await runQuery('the first secret')).toMatchObject({ rows, parsed: 1, loaded: 0 });
  expect(await runQuery('the first secret')).toMatchObject({ rows, parsed: 0, loaded: 1 });
  expect(await runQuery('another secret')).toMatchObject({ rows, parsed: 1, loaded: 0 });
});
