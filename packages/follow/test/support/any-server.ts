import { isInstalled, startFaultProxy, startRedis, until } from '@unstale/testing';
import { describe, expect, it, onTestFinished } from 'vitest';
import { describeAnyEngine, TITLE } from './any-engine.js';
import { ITEMS, openApp, openOutsider, passBound, PATIENT, through } from './harness.js';

const SHELF = 'SELECT id FROM item WHERE shelf = ? ORDER BY id';

export async function openProxy(server) {
  const proxy = await startFaultProxy(server);
  onTestFinished(() => proxy.stop());
  return proxy;
}

/** `series(n)` is a table of the numbers 1 to n in a column `n`. */
export function describeAnyServer(getServer, series) {
  const start = describeAnyEngine(() => getServer().createDatabase());

  describe('on every server', () => {
    it('invalidates by row and column, with the old and the new key', async () => {
      const { app, outside } = await start(PATIENT);
      await app.caughtUp();
      const readers = [
        [TITLE, [1]],
        [TITLE, [2]],
        [SHELF, [10]],
        [SHELF, [20]],
        [SHELF, [30]],
      ];
      const missesAfter = async (write) => {
        for (const reader of readers) await app.read(...reader);
        await outside(write);
        await app.caughtUp();
        const misses = [];
        for (const reader of readers) if (!(await app.isHit(...reader))) misses.push(reader[1][0]);
        return misses;
      };
      expect(await missesAfter('UPDATE item SET views = views + 1')).toEqual([]);
      expect(await missesAfter("UPDATE item SET title = 'it''s new-tuple: x' WHERE id = 1")).toEqual([1]);
      expect(await missesAfter('UPDATE item SET shelf = 20 WHERE id = 2')).toEqual([10, 20]);
      expect(await missesAfter('UPDATE item SET shelf = NULL WHERE id = 3')).toEqual([20]);
      expect(await missesAfter('UPDATE item SET shelf = 30 WHERE id = 3')).toEqual([30]);
      expect(await missesAfter('DELETE FROM item WHERE id = 1')).toEqual([1, 10]);
    });

    it('covers cascades and TRUNCATE', async () => {
      const url = await getServer().createDatabase();
      const outside = await openOutsider(url, [
        ...ITEMS,
        'CREATE TABLE part (id INT PRIMARY KEY, item_id INT, FOREIGN KEY (item_id) REFERENCES item (id) ON DELETE CASCADE ON UPDATE CASCADE)',
        'INSERT INTO part VALUES (1, 1), (2, 2), (3, 3)',
      ]);
      const app = openApp(url);
      for (const [write, itemId, rows] of [
        ['DELETE FROM item WHERE id = 1', 1, []],
        ['UPDATE item SET id = 7 WHERE id = 2', 7, [{ id: 2 }]],
        ['TRUNCATE TABLE part', 3, []],
      ]) {
        expect(await app.cached('SELECT id FROM part WHERE item_id = ?', [itemId])).not.toEqual(rows);
        await outside(write);
        await passBound();
        expect(await app.read('SELECT id FROM part WHERE item_id = ?', [itemId])).toEqual(rows);
      }
    });

    it('widens a large transaction to its table', async () => {
      const { app, outside } = await start();
      await outside('CREATE TABLE other (id INT PRIMARY KEY)');
      await app.cached(TITLE, [20_000]);
      const flushes = [];
      app.db.on('invalidation', ({ tables }) => flushes.push(tables));
      const tagCounts = [];
      app.caches.on('invalidation', ({ names }) => tagCounts.push(names.length));
      await outside(`INSERT INTO item SELECT n + 3, n, 'many', 0 FROM ${series(20_000)}`);
      await app.caughtUp();
      expect(await app.read(TITLE, [20_000])).toEqual([{ title: 'many' }]);
      expect(flushes).toContainEqual(['item']);
      expect(Math.max(...tagCounts)).toBe(1);
    });

    it.each([
      ['frozen', (proxy) => proxy.hold('replies'), (proxy) => proxy.release()],
      ['cut', (proxy) => (proxy.hold('requests'), proxy.drop()), (proxy) => proxy.release()],
    ])('serves nothing old while the stream is %s, and caches again afterwards', async (_name, breakIt, mendIt) => {
      const url = await getServer().createDatabase();
      const [outside, proxy] = [await openOutsider(url), await openProxy(getServer())];
      const app = openApp(url, { follow: { url: through(url, proxy) } });
      const page = () => app.caches.getCache('pages').getOrSet('page', () => app.db.query(TITLE, [1]));
      await app.cached(TITLE, [1]);
      await page();
      breakIt(proxy);
      for (const title of ['missed', 'missed again']) {
        await outside(`UPDATE item SET title = '${title}' WHERE id = 1`);
        await passBound();
        expect([await app.read(TITLE, [1]), await page()]).toEqual([[{ title }], [{ title }]]);
      }
      expect(app.stats().current).toBe(false);
      expect(app.stats().lag).toBeGreaterThan(0.8);
      await outside("UPDATE item SET title = 'last' WHERE id = 1");
      mendIt(proxy);
      expect(await app.cached(TITLE, [1])).toEqual([{ title: 'last' }]);
      expect(await page()).toEqual([{ title: 'last' }]);
    });

    it.runIf(isInstalled('redis'))('lets one process follow for all, and another take over', async () => {
      const [url, redis] = await Promise.all([getServer().createDatabase(), startRedis()]);
      onTestFinished(() => redis.stop());
      const [outside, proxy] = [await openOutsider(url), await openProxy(redis)];
      const open = (address) =>
        openApp(url, { cache: { backend: 'redis', options: { url: address }, local: { maxStaleness: 60 } } });
      const first = open(proxy.address);
      await first.cached(TITLE, [1]);
      const [second, third] = [open(redis.address), open(redis.address)];
      await second.cached(TITLE, [1]);
      expect([first, second, third].filter((app) => app.stats().leading)).toEqual([first]);

      // To the others, the leader is now as good as dead.
      proxy.hold('requests');
      await outside("UPDATE item SET title = 'new' WHERE id = 1");
      await passBound();
      expect(await second.read(TITLE, [1])).toEqual([{ title: 'new' }]);
      await second.cached(TITLE, [1]);
      proxy.release();
      await until('one leader', () => [first, second, third].filter((app) => app.stats().leading).length === 1);
      await Promise.all([first.close(), second.close()]);
      await until('the last process to lead', () => third.stats().leading);
      expect(await third.cached(TITLE, [1])).toEqual([{ title: 'new' }]);
    });
  });
  return start;
}
