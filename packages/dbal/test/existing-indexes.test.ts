import { expect, it, onTestFinished, vi } from 'vitest';
import { column, onEachEngine, open, openCached, openCaches } from './support/engines.js';

const CACHE = { cache: true };

function warnings() {
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  return spy.mock.calls;
}

const planOf = async (db, sql, params) => JSON.stringify(await db.query(`EXPLAIN ${sql}`, params));

onEachEngine(
  (engine) => {
    const isPostgres = engine.name === 'postgres';
    const SCAN = isPostgres ? /Seq Scan on users/ : /SCAN (users|_found)/;

    async function withUsers(options = {}) {
      const url = await engine.newUrl();
      const db = openCached({ url, ...options });
      if (isPostgres) await db.native("CREATE EXTENSION citext; CREATE TYPE mood AS ENUM ('calm', 'Émue')");
      await db.native(`
        CREATE TABLE users (id int PRIMARY KEY, email text UNIQUE, nick ${isPostgres ? 'citext' : 'text COLLATE NOCASE'}, mood ${isPostgres ? 'mood' : 'text'});
        CREATE INDEX by_nick ON users (nick); CREATE INDEX by_mood ON users (mood);
        WITH RECURSIVE n (i) AS (SELECT 10 UNION ALL SELECT i + 1 FROM n WHERE i < 20000)
          INSERT INTO users SELECT i, 'u' || i, 'n' || i, 'calm' FROM n;
        INSERT INTO users VALUES (1, 'Ada@x', 'Émile', 'Émue'), (2, 'ada@x', 'EMILE', NULL), (3, NULL, 'emilé  ', NULL),
          (4, NULL, 'emile ', NULL), (5, NULL, 'emiles', NULL), (6, NULL, 'aЖb', NULL), (7, NULL, NULL, NULL);
        ANALYZE`);
      const ids = async (where, params, on = db) =>
        column(await on.query(`SELECT id FROM users WHERE ${where} ORDER BY id`, params, CACHE));
      return { db, url, ids };
    }

    it("uses others' indexes by default where the rows stay MySQL's, and warns once of the rest", async () => {
      const warned = warnings();
      const { db, ids } = await withUsers();
      const searches = [
        ['nick = ?', ['emile'], [1, 2, 3, 4]],
        ["nick IN (?, 'AжB')", [['emiles', 'nobody']], [5, 6]],
        ...(isPostgres
          ? [
              ['mood = ?', ['emue'], [1]],
              ["mood IN (?, 'other')", [['EMUE']], [1]],
              ['mood = ?', ['other'], []],
            ]
          : []),
      ];
      for (const [where, params, expected] of searches) {
        expect(await ids(where, params)).toEqual(expected);
        expect(await planOf(db, `SELECT id FROM users WHERE ${where}`, params)).not.toMatch(SCAN);
      }
      expect(await ids("id < 10 AND NOT nick = 'emile'")).toEqual([5, 6]);
      expect(warned).toEqual([]);
      expect(await ids('email = ?', ['ADA@X'])).toEqual([1, 2]);
      expect(await ids("email IN ('ADA@X')")).toEqual([1, 2]);
      expect(warned).toEqual([[expect.stringMatching(/users\.email.*collation: 'engine'/), 'UnstaleWarning']]);
    });

    it("compares as the column does with collation: 'engine', and shares no rows with the default", async () => {
      const warned = warnings();
      const caches = openCaches({
        cacheConfigurations: { queries: { backend: 'transientMemory' }, dbal: { backend: 'transientMemory' } },
      });
      const { db, url, ids } = await withUsers({ caches, collation: 'engine' });
      for (const [where, params, expected] of [
        ['email = ?', ['ada@x'], [2]],
        ['email IN (?)', [['Ada@x', 'U11']], [1]],
        ['email BETWEEN ? AND ?', ['u19999', 'u19999~'], [19999]],
        ['nick = ?', ['emile'], [2]],
        ['nick IN (?)', [['emile']], [2]],
      ]) {
        expect(await ids(where, params)).toEqual(expected);
        expect(await planOf(db, `SELECT id FROM users WHERE ${where}`, params)).not.toMatch(SCAN);
      }

      expect(await ids('nick LIKE ?', ['EMILE_'])).toEqual([4, 5]);
      expect(await db.query('SELECT COUNT(DISTINCT email) AS n FROM users WHERE id < 9')).toEqual([{ n: 2 }]);
      expect(warned).toEqual([]);
      expect(await ids('email = ? COLLATE utf8mb4_general_ci', ['ada@x'])).toEqual([1, 2]);
      const usual = openCached({ url, caches });
      expect(await ids('email = ?', ['ada@x'], usual)).toEqual([1, 2]);
      await db.execute("UPDATE users SET email = 'ÄDA@X', nick = 'Emile' WHERE id = 7");
      expect([await ids('email = ?', ['ada@x'], usual), await ids('nick = ?', ['emile'])]).toEqual([
        [1, 2, 7],
        [2, 7],
      ]);
    });

    it('invalidates cached rows through every spelling that a collation takes as equal', async () => {
      const db = openCached({ url: await engine.newUrl() });
      for (const [collation, stored, sought] of [
        ['utf8mb4_unicode_ci', 'Maße', 'masse'],
        ['utf8mb4_unicode_520_ci', 'aeon', 'Æ\u200bon'],
        ['utf8mb4_0900_ai_ci', 'e\u0301', 'E'],
        ['latin1_swedish_ci', 'über', 'yber'],
        ['utf8mb4_general_ci', 'a\0\ufdde\ufddf', 'A\0\ufdde\ufddf'],
      ]) {
        await db.execute(`CREATE OR REPLACE TABLE t (id INT PRIMARY KEY, w VARCHAR(9), KEY (w)) COLLATE ${collation}`);
        const found = async () => column(await db.query('SELECT w FROM t WHERE w = ?', [sought], CACHE));
        expect(await found()).toEqual([]);
        await db.insert('t', { id: 1, w: stored });
        expect(await found()).toEqual([stored]);
        await db.delete('t', { id: 1 });
        expect(await found()).toEqual([]);
      }
    });

    it.runIf(isPostgres)('reads, writes and defines schema.table', async () => {
      const caches = openCaches();
      const db = openCached({ caches, url: await engine.newUrl() });
      await db.native('CREATE SCHEMA audit; CREATE SCHEMA "Other"; CREATE TABLE log (id int PRIMARY KEY, note text)');
      await db.execute('CREATE TABLE audit.log (id INT AUTO_INCREMENT PRIMARY KEY, note VARCHAR(9) UNIQUE)');
      await db.insert('log', { id: 1, note: 'public' });
      await db.execute("INSERT INTO audit.log (note) VALUES ('a'), ('b'), ('c')");
      const notes = async () => column(await db.query('SELECT note FROM audit.log ORDER BY id', [], CACHE));
      const page = () => caches.getCache('queries').getOrSet('page', notes);
      expect(await page()).toEqual(['a', 'b', 'c']);
      await db.execute("INSERT INTO audit.log (note) VALUES ('A') ON DUPLICATE KEY UPDATE note = 'x'");
      await db.execute("UPDATE audit.log SET note = 'y' WHERE note = 'B' LIMIT 1");
      await db.executeScript('DELETE FROM audit.log ORDER BY id DESC LIMIT 1');
      expect(await page()).toEqual(['x', 'y']);
      expect(await db.query('SELECT p.note FROM public.log p JOIN audit.log a USING (id)')).toEqual([
        { note: 'public' },
      ]);

      await db.native('CREATE TABLE counted (n int); CREATE VIEW "Other".log AS SELECT count(*) AS n FROM counted');
      const count = () => caches.getCache('queries').getOrSet('count', () => db.query('SELECT * FROM other.log'));
      expect(await count()).toEqual([{ n: 0 }]);
      await db.insert('counted', { n: 1 });
      expect(await count()).toEqual([{ n: 1 }]);

      await db.execute('ALTER TABLE audit.log ADD extra INT');
      expect(column(await db.query('DESCRIBE audit.log'))).toEqual(['id', 'note', 'extra']);
      await expect(db.query('SELECT * FROM missing.log')).rejects.toMatchObject({ code: 'SQL_UNKNOWN_TABLE' });
      await expect(db.query('SELECT * FROM information_schema.tables')).rejects.toMatchObject({
        code: 'SQL_UNSUPPORTED',
      });
    });
  },
  ['sqlite', 'postgres'],
);

it.each([
  'SELECT * FROM a JOIN b ON a.w = b.w',
  'SELECT * FROM a LEFT JOIN b USING (w)',
  'SELECT * FROM a, b WHERE LOWER(b.w) = a.w AND a.id > 5',
  'SELECT * FROM a JOIN (SELECT w FROM b) AS b USING (w)',
  'SELECT * FROM a WHERE EXISTS (SELECT 1 FROM b WHERE b.w = a.w)',
  'SELECT id, (SELECT COUNT(*) FROM b WHERE b.w = a.w) FROM a',
  'UPDATE a JOIN b ON a.w = b.w SET a.w = b.id',
])('SQLite builds an index for %s', async (sql) => {
  const db = open();
  await db.executeScript('CREATE TABLE a (id INT PRIMARY KEY, w TEXT); CREATE TABLE b LIKE a');
  expect(await planOf(db, sql)).toMatch(/AUTOMATIC .*INDEX \(_joinKey0=/);
});
