import { untracked } from '@unstale/core';
import { expect, it } from 'vitest';
import { column, type Engine, gate, open, openCached, openCaches, withPages } from '../support/engines.js';

const TITLE = 'SELECT title FROM pages WHERE uid = 1';
const memory = { backend: 'transientMemory' } as const;
const title = async (db, options = undefined) => column(await db.query(TITLE, [], options))[0];
const rename = (db, title) => db.update('pages', { title }, { uid: 1 });

export function describeDependencies({ name, newUrl }: Engine) {
  async function site() {
    const [url, caches] = [await newUrl(), openCaches({ cacheConfigurations: { queries: memory, html: memory } })];
    const db = await withPages(openCached({ url, caches }));
    await db.executeScript('CREATE TABLE log (id INT); CREATE TABLE other (id INT)');
    const html = caches.getCache('html');
    return { db, url, caches, html, reasons: () => caches.stats().html.notStoredByReason };
  }

  it('makes a loader depend on the tables that it reads, however it asks, and on no other', async () => {
    const { db, html } = await site();
    await db.execute(`CREATE VIEW first_page AS ${TITLE}`);
    const loaders = {
      plain: () => db.query(TITLE),
      again: () => db.query(TITLE),
      miss: () => db.query(TITLE, [], { cache: true }),
      hit: () => db.query(TITLE, [], { cache: true }),
      view: () => db.query('SELECT * FROM first_page'),
      clock: () => db.query('SELECT title, NOW() FROM pages WHERE uid = 1'),
      prepared: () =>
        db
          .prepare(TITLE)
          .execute()
          .then(() => 1),
      native: () => db.native(TITLE, [], { reads: ['pages'] }),
      cachedNative: () => db.native(TITLE, [], { reads: ['pages'], cache: true }),
      transaction: () => db.transaction((tx) => tx.query(TITLE)),
      logging: () => db.insert('log', { id: 1 }).then(() => db.query(TITLE)),
    };
    const stored = async () => {
      const values = await html.getMany(Object.keys(loaders));
      return Object.keys(loaders).filter((_key, index) => values[index] !== undefined);
    };
    for (const [key, loader] of Object.entries(loaders)) await html.getOrSet(key, loader);
    await html.getOrSet('untracked', () => untracked(() => title(db)));
    await db.insert('log', { id: 2 });
    expect(await stored()).toEqual(Object.keys(loaders));
    await rename(db, 'Start');
    expect(await stored()).toEqual([]);
    expect(await html.get('untracked')).toBe('Home');
  });

  it('takes native SQL that names no tables as reading all, and the schema as changed by DDL', async () => {
    const { db, html } = await site();
    await html.getOrSet('native', () => db.native(TITLE));
    await html.getOrSet('schema', () => db.schema());
    expect(await html.has('native')).toBe(true);
    await db.insert('log', { id: 1 });
    expect([await html.has('native'), await html.has('schema')]).toEqual([false, true]);
    await db.execute('DROP TABLE log');
    expect(await html.has('schema')).toBe(false);
  });

  it('follows a view that another process has just redefined', async () => {
    const { db, url, caches, html } = await site();
    await db.execute('CREATE VIEW counted AS SELECT COUNT(*) AS n FROM pages');
    const count = () => html.getOrSet('count', async () => column(await db.query('SELECT n FROM counted'))[0]);
    expect(await count()).toBe(3);
    await openCached({ url, caches }).executeScript(
      'DROP VIEW counted; CREATE VIEW counted AS SELECT COUNT(*) AS n FROM log',
    );
    expect(await count()).toBe(0);
    await db.insert('log', { id: 1 });
    expect(await count()).toBe(1);
  });

  it('stores nothing from an outer transaction, and gives it to nobody who joined the load', async () => {
    const { db, url, html, reasons } = await site();
    const [read, release] = [gate(), gate()];
    const part = (tx) => html.getOrSet('part', () => title(tx).finally(() => (read.release(), release.released)));
    const inside = db.transaction(async (tx) => {
      await rename(tx, 'Draft');
      throw new Error(await html.getOrSet('page', () => untracked(() => part(tx))));
    });
    await read.released;
    const other = open({ url });
    const joined = ['page', 'part'].map((key) => html.getOrSet(key, () => title(other)));
    await html.get('page');
    release.release();
    await expect(inside).rejects.toThrow('Draft');
    expect([await Promise.all(joined), await html.getMany(['page', 'part'])]).toEqual(Array(2).fill(['Home', 'Home']));
    expect(reasons()).toEqual({ uncommitted: 2 });
  });

  it('stores nothing that was read before a rollback within the loader', async () => {
    const { db, html, reasons } = await site();
    const draft = (outer) =>
      outer
        .transaction(async (tx) => {
          await rename(tx, 'Draft');
          throw new Error(await title(tx));
        })
        .catch(({ message }) => message);
    expect(await html.getOrSet('transaction', () => draft(db))).toBe('Draft');
    expect(await html.getOrSet('savepoint', () => db.transaction(draft))).toBe('Draft');
    expect(await html.getMany(['transaction', 'savepoint'])).toEqual([undefined, undefined]);
    expect(reasons()).toEqual({ uncommitted: 2 });
  });

  it.runIf(name !== 'sqlite')(
    'stores nothing from a snapshot that a write has outdated, but outlasts other writes',
    async () => {
      const { db, html } = await site();
      let runs = 0;
      const load = (write) =>
        html.getOrSet('page', () =>
          db.transaction(async (tx) => {
            runs++;
            await tx.query('SELECT COUNT(*) FROM log WHERE id < 0');
            await write();
            return title(tx);
          }),
        );
      await load(() => rename(db, 'Start'));
      expect(await html.get('page')).toBeUndefined();
      for (let call = 0; call < 4; call++) expect(await load(() => db.insert('other', { id: 1 }))).toBe('Start');
      expect(runs).toBeLessThanOrEqual(3);
    },
  );

  it('stores no value that read a database whose result cache belongs to another manager', async () => {
    const { db } = await site();
    const caches = openCaches({ cacheConfigurations: { html: memory } });
    for (const cache of [false, true]) await caches.getCache('html').getOrSet('page', () => title(db, { cache }));
    expect(caches.stats().html.notStoredByReason).toEqual({ untrackable: 2 });
  });
}
