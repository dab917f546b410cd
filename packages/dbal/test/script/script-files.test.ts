import { expect, it } from 'vitest';
import { column, onEachEngine, open, openCached, openCaches } from '../support/engines.js';

onEachEngine(
  (engine) => {
    it("accepts the trailing commas of TYPO3's ext_tables.sql", async () => {
      const db = open({ url: await engine.newUrl() });
      await db.executeScript(
        "#\n# Table\n#\nCREATE TABLE tx (\n\tpid int(11) DEFAULT '0' NOT NULL,\n\tKEY parent (pid),\n);",
      );
      expect(await db.query('SHOW TABLES')).toEqual([
        { [`Tables_in_${engine.name === 'sqlite' ? 'main' : 'test_1'}`]: 'tx' },
      ]);
    });
  },
  ['sqlite', 'mariadb'],
);

it('reads the files of source lines, and names the one in which a statement fails', async () => {
  const db = open();
  const files = {
    'a b.sql': 'INSERT INTO t VALUES (1);\n\\. inner.sql',
    'inner.sql': 'INSERT INTO t VALUES (2)',
    self: 'source self',
  };
  const opened = new Set();
  const openSource = (path, parents) => (opened.add([...parents, path].join('>')), files[path]);
  await db.executeScript('CREATE TABLE t (source INT UNIQUE);\nSOURCE a b.sql; INSERT INTO t (\nsource ) VALUES (3);', {
    openSource,
  });
  expect(column(await db.query('SELECT * FROM t ORDER BY 1'))).toEqual([1, 2, 3]);
  expect([...opened]).toEqual(['a b.sql', 'a b.sql>inner.sql']);
  await expect(db.executeScript('\nsource inner.sql', { openSource })).rejects.toThrow(/^Line 1 of inner.sql/);
  await expect(db.executeScript('source self', { openSource })).rejects.toThrow(/reads itself/);
  await expect(db.executeScript('source self')).rejects.toThrow(/openSource/);
});

it('says how declared collations differ', async () => {
  const db = open();
  const load = async (options) => (await db.executeScript(`CREATE OR REPLACE TABLE t (a TEXT) ${options}`)).warnings;
  expect(await load('CHARSET utf8mb4')).toBeUndefined();
  expect(await load('COLLATE utf8mb4_bin')).toBeUndefined();
  expect(await load('CHARSET latin1')).toEqual([expect.stringMatching(/latin1_swedish_ci.*bytes/)]);
  expect(await load('COLLATE utf8mb4_0900_ai_ci')).toEqual([expect.stringMatching(/0900_ai_ci.*order/)]);
  expect(await load('COLLATE utf8mb4_turkish_ci')).toEqual([expect.stringMatching(/turkish_ci.*not known/)]);
});

it.each([
  ["INSERT INTO t VALUES ('')", 'INVALID_DATA'],
  ["SET @old = @@sql_mode, sql_mode = ''; SET sql_mode = @old; INSERT INTO t VALUES ('')", 'INVALID_DATA'],
  ["SET sql_mode = ''; INSERT INTO t VALUES (NULL)", 'NOT_NULL_VIOLATION'],
  ['ALTER TABLE t DROP PARTITION p0', 'SQL_UNSUPPORTED'],
  ['INSERT INTO t SELECT n FROM old.t', 'SQL_UNSUPPORTED'],
  ['SELECT n INTO @n FROM t', 'SQL_INVALID'],
  ["SELECT n INTO OUTFILE 'x' FROM t", 'SQL_UNSUPPORTED'],
])('still refuses %s', async (script, code) => {
  const db = open();
  await db.executeScript('CREATE TABLE t (n INT NOT NULL); INSERT INTO t VALUES (1), (2)');
  await expect(db.executeScript(script)).rejects.toMatchObject({ code });
});

it('shows the tables that a script adds to a loader that listed them', async () => {
  const caches = openCaches();
  const db = openCached({ caches });
  const pages = caches.getCache('queries');
  const tables = () => pages.getOrSet('tables', async () => column(await db.query('SHOW TABLES', [], { cache: true })));
  expect(await tables()).toEqual([]);
  await db.executeScript('CREATE TABLE t (n INT)');
  expect(await tables()).toEqual(['t']);
});
