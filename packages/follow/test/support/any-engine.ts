import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { openApp, openOutsider, passBound, PATIENT } from './harness.js';

export const TITLE = 'SELECT title FROM item WHERE id = ?';

/** `newUrl` gives an empty database. */
export function describeAnyEngine(newUrl) {
  async function start(options) {
    const url = await newUrl();
    const outside = await openOutsider(url);
    return { url, outside, app: openApp(url, options) };
  }

  describe('on every engine', () => {
    it('shows outside inserts, updates and deletes within the bound, in rows and in pages', async () => {
      const { app, outside } = await start();
      const all = 'SELECT id, title FROM item ORDER BY id';
      const pages = app.caches.getCache('pages');
      const readers = [
        () => app.read(all),
        () => pages.getOrSet('from cached rows', () => app.read(all)),
        () => pages.getOrSet('from a query', () => app.db.query(all)),
        () => pages.getOrSet('from native SQL', () => app.db.native(all)),
        () => pages.getOrSet('from a transaction', () => app.db.transaction((tx) => tx.query(all))),
      ];
      for (const write of [
        "INSERT INTO item VALUES (4, 20, 'four', 0)",
        "UPDATE item SET title = 'new' WHERE id = 1",
        'DELETE FROM item WHERE id = 2',
      ]) {
        await app.cached(all);
        for (const read of readers) await read();
        await outside(write);
        await passBound();
        const truth = await outside.db.query(all);
        for (const read of readers) expect(await read()).toEqual(truth);
      }
    });

    it('keeps a quiet database cached, and shows its own writes at once', async () => {
      const { app } = await start(PATIENT);
      await app.cached(TITLE, [1]);
      await delay(3100);
      await app.caughtUp();
      expect(await app.isHit(TITLE, [1])).toBe(true);
      await app.db.execute("UPDATE item SET title = 'own' WHERE id = 1");
      expect(await app.read(TITLE, [1])).toEqual([{ title: 'own' }]);
      expect(app.stats()).toMatchObject({ leading: true, unfollowed: [] });
      expect(app.errors).toEqual([]);
    });

    it('keeps other rows after its own write', async () => {
      const { app } = await start(PATIENT);
      await app.cached(TITLE, [1]);
      await app.db.execute("UPDATE item SET title = 'own' WHERE id = 2");
      await app.caughtUp();
      expect(await app.isHit(TITLE, [1])).toBe(true);
    });

    it('covers outside DDL, and tables that are made later', async () => {
      const { app, outside } = await start();
      await outside('CREATE VIEW chosen AS SELECT title FROM item WHERE id = 1');
      await app.caughtUp();
      await app.cached('SELECT title FROM chosen');
      await outside('CREATE TABLE later (title VARCHAR(40))');
      await outside("INSERT INTO later VALUES ('first')");
      await outside('DROP VIEW chosen');
      await outside('CREATE VIEW chosen AS SELECT title FROM later');
      await passBound();
      expect(await app.read('SELECT title FROM chosen')).toEqual([{ title: 'first' }]);
      await app.cached('SELECT title FROM chosen');
      await outside("UPDATE later SET title = 'second'");
      await passBound();
      expect(await app.read('SELECT title FROM chosen')).toEqual([{ title: 'second' }]);
    });
  });
  return start;
}
