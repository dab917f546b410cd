import type { Database, Queryable } from '@unstale/dbal';
import { ManualClock } from '@unstale/testing';
import { expect, it } from 'vitest';
import { column, type Engine, failure, open, openCached, openCaches, withPages } from '../support/engines.js';

const TITLE = 'SELECT title FROM pages WHERE uid = 1';
const LOGGED = 'SELECT COUNT(*) FROM log';

const cached = async (db: Queryable, sql: string) => column(await db.query(sql, [], { cache: true }));
const rename = (db: Queryable, title: string) => db.update('pages', { title }, { uid: 1 });

async function isHit(db: Database, sql: string) {
  const { hits } = db.stats().results;
  await cached(db, sql);
  return db.stats().results.hits > hits;
}

export function describeResultCache({ name, newUrl }: Engine) {
  async function site(options = {}) {
    const [url, caches] = [await newUrl(), openCaches()];
    const db = await withPages(openCached({ url, caches, ...options }));
    await db.execute('CREATE TABLE log (id INT)');
    return { db, url, caches };
  }

  async function addTrigger(db: Database, body = 'INSERT INTO log VALUES (1)') {
    const head = 'CREATE TRIGGER logged AFTER UPDATE ON pages FOR EACH ROW';
    if (name !== 'postgres') return db.native(`${head} BEGIN ${body}; END`);
    await db.native(
      `CREATE FUNCTION logged() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN ${body}; RETURN NEW; END $$`,
    );
    return db.native(`${head} EXECUTE FUNCTION logged()`);
  }

  it('serves rows until a write reaches their table', async () => {
    const { db, url } = await site();
    await cached(db, TITLE);
    await rename(open({ url }), 'Bypassed');
    await db.insert('log', { id: 1 });
    expect(await cached(db, TITLE)).toEqual(['Home']);
    await db.invalidateTables(['PAGES']);
    expect(await cached(db, TITLE)).toEqual(['Bypassed']);
    await rename(db, 'Start');
    expect(await cached(db, TITLE)).toEqual(['Start']);
  });

  it('follows subqueries, CTEs and views', async () => {
    const { db } = await site();
    await db.execute(`CREATE VIEW first_page AS ${TITLE}`);
    await db.execute('CREATE VIEW front AS SELECT * FROM first_page');
    const reads = [`SELECT (${TITLE})`, `WITH log AS (${TITLE}) SELECT * FROM log`, 'SELECT * FROM front'];
    for (const sql of reads) await cached(db, sql);
    await db.insert('log', { id: 1 });
    for (const sql of reads) expect(await isHit(db, sql), sql).toBe(true);
    await rename(db, 'Start');
    for (const sql of reads) expect(await cached(db, sql), sql).toEqual(['Start']);
  });

  it('follows cascades, also from native writes', async () => {
    const { db } = await site();
    await db.execute(
      'CREATE TABLE parts (id INT PRIMARY KEY, page INT, FOREIGN KEY (page) REFERENCES pages (uid) ON DELETE CASCADE)',
    );
    await db.execute('CREATE TABLE notes (part INT, FOREIGN KEY (part) REFERENCES parts (id) ON DELETE SET NULL)');
    await db.insert('parts', [
      { id: 1, page: 1 },
      { id: 2, page: 2 },
    ]);
    await db.insert('notes', [{ part: 1 }, { part: 2 }]);
    const count = () => cached(db, 'SELECT COUNT(part) FROM notes');
    await Promise.all([count(), cached(db, LOGGED)]);
    await db.delete('pages', { uid: 1 });
    expect(await count()).toEqual([1]);
    await db.native('DELETE FROM pages', [], { writes: ['pages'] });
    expect(await count()).toEqual([0]);
    expect(await isHit(db, LOGGED)).toBe(true);
  });

  it('follows a trigger that another process has only just created', async () => {
    const { db, url, caches } = await site({ clock: new ManualClock() });
    await rename(db, 'a');
    const other = openCached({ url, caches });
    await addTrigger(other);
    expect(await cached(other, LOGGED)).toEqual([0]);
    await rename(db, 'b');
    expect(await cached(other, LOGGED)).toEqual([1]);
  });

  it('follows a view that another process has only just redefined', async () => {
    const { db, url, caches } = await site({ clock: new ManualClock() });
    await db.execute('CREATE VIEW total AS SELECT COUNT(*) AS n FROM pages');
    expect(await cached(db, 'SELECT n FROM total')).toEqual([3]);
    await openCached({ url, caches }).execute('CREATE OR REPLACE VIEW total AS SELECT COUNT(*) AS n FROM log');
    expect(await cached(db, 'SELECT n FROM total')).toEqual([0]);
    await db.insert('log', { id: 1 });
    expect(await cached(db, 'SELECT n FROM total')).toEqual([1]);
  });

  it('invalidates everything when the reach is unknown, and nothing for a native read', async () => {
    const { db } = await site();
    await cached(db, LOGGED);
    await db.native('SELECT COUNT(*) FROM pages');
    expect(await isHit(db, LOGGED)).toBe(true);
    await db.native('INSERT INTO log VALUES (1)');
    expect(await cached(db, LOGGED)).toEqual([1]);
    await db.native('INSERT INTO log SELECT uid FROM pages', [], { reads: ['pages'] });
    expect(await cached(db, LOGGED)).toEqual([4]);
    await db.execute('TRUNCATE TABLE log');
    expect(await cached(db, LOGGED)).toEqual([0]);
    await db.executeScript('INSERT INTO log VALUES (1); INSERT INTO log VALUES (2);');
    expect(await cached(db, LOGGED)).toEqual([2]);
  });

  it('bypasses the cache in a transaction, and invalidates after the commit', async () => {
    const { db } = await site();
    await cached(db, TITLE);
    const change = (title: string) => async (tx: Queryable) => {
      await tx.transaction((inner) => rename(inner, title));
      expect(await cached(tx, TITLE)).toEqual([title]);
      expect(await cached(db, TITLE)).toEqual(['Home']);
    };
    await failure(db.transaction((tx) => change('Undone')(tx).then(() => Promise.reject(new Error()))));
    expect(await isHit(db, TITLE)).toBe(true);
    await db.transaction(change('Start'));
    expect(await cached(db, TITLE)).toEqual(['Start']);
  });

  it('runs what is not repeatable uncached', async () => {
    const { db } = await site();
    await db.execute('CREATE VIEW clock AS SELECT NOW() AS moment');
    const reads = ['SELECT NOW()', 'SELECT RAND()', 'SELECT UUID()', `${TITLE} FOR UPDATE`, 'SELECT * FROM clock'];
    for (const sql of [...reads, ...reads]) await cached(db, sql);
    expect(db.stats().results).toMatchObject({ hits: 0, misses: 0, uncached: 10 });
  });

  it('runs one of a hundred identical queries, and gives each its own rows', async () => {
    const { db } = await site();
    const results = await Promise.all(Array.from({ length: 100 }, () => db.query(TITLE, [], { cache: true })));
    expect(db.stats().results).toMatchObject({ hits: 99, misses: 1 });
    expect(new Set(results.map((rows) => rows[0])).size).toBe(100);
  });

  it.runIf(name === 'mariadb')('invalidates what a rollback could not undo', async () => {
    const { db } = await site();
    await db.native('ALTER TABLE log ENGINE = MyISAM');
    await cached(db, LOGGED);
    await failure(db.transaction((tx) => tx.insert('log', { id: 1 }).then(() => Promise.reject(new Error()))));
    expect(await cached(db, LOGGED)).toEqual([1]);
  });

  it.runIf(name !== 'sqlite')('assumes the worst of a stored function', async () => {
    const { db } = await site();
    const body = 'BEGIN INSERT INTO log VALUES (1); RETURN 1; END';
    await db.native(
      `CREATE FUNCTION bump() RETURNS INT ${name === 'postgres' ? `LANGUAGE plpgsql AS $$ ${body} $$` : body}`,
    );
    await addTrigger(db, name === 'postgres' ? 'PERFORM bump()' : 'SET @unused = bump()');
    await cached(db, LOGGED);
    await rename(db, 'a');
    expect(await cached(db, LOGGED)).toEqual([1]);
    await db.native('SELECT bump()');
    expect(await cached(db, LOGGED)).toEqual([2]);
  });
}
