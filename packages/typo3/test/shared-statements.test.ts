import { isInstalled, startMemcached, until } from '@unstale/testing';
import { createCacheManager } from 'unstale';
import { createDatabase } from 'unstale/dbal';
import { createTypo3Db } from 'unstale/typo3';
import { expect, it, onTestFinished } from 'vitest';

it.runIf(isInstalled('memcached'))('compiles a prepared query once for all who share a dbal cache', async () => {
  const memcached = await startMemcached();
  onTestFinished(() => memcached.stop());

  async function serveRequest() {
    const dbal = { backend: 'memcached', options: { servers: [memcached.address], timeout: 30 } };
    const caches = createCacheManager({ cacheConfigurations: { dbal } });
    const db = createDatabase({ url: 'sqlite::memory:', caches });
    await db.executeScript('CREATE TABLE pages (uid INT, pid INT); INSERT INTO pages VALUES (2, 1);');
    const statement = createTypo3Db(db).prepare_SELECTquery('uid', 'pages', 'pid = :pid');
    await statement.execute({ ':pid': 1 });
    const { parsed, loaded } = db.stats().statements;
    await until('the statement is stored', () => caches.stats().dbal.sets >= parsed);
    await db.close();
    await caches.close();
    return { rows: statement.fetchAll(), parsed, loaded };
  }

  expect(await serveRequest()).toEqual({ rows: [{ uid: 2 }], parsed: 1, loaded: 0 });
  expect(await serveRequest()).toEqual({ rows: [{ uid: 2 }], parsed: 0, loaded: 1 });
});
