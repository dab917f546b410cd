import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { ENGINES, tableOf, useEngines } from '../schema/support.js';

const dump = (name) => readFileSync(new URL(`../fixtures/dumps/${name}.sql`, import.meta.url), 'utf8');
const library = dump('library');
const skipping = { skipUnsupported: true };
const { open } = useEngines();

async function expectLibrary(db) {
  expect(await db.query('SELECT * FROM book ORDER BY id')).toEqual([
    {
      id: 1,
      writer_id: 0,
      title: "It's; -- not /* a */ comment",
      price: '9.50',
      cover: Buffer.from([0, 255]),
      printed: '0000-00-00',
    },
    { id: 2, writer_id: 7, title: 'Größe ☕\nC:\\', price: '12.00', cover: null, printed: '1999-12-31' },
    { id: 3, writer_id: 7, title: 'DELIMITER $$', price: '0.25', cover: Buffer.alloc(0), printed: '2020-02-29' },
  ]);
  expect(await db.query('SELECT * FROM totals ORDER BY name')).toEqual([
    { name: 'Émile', total: '12.25' },
    { name: 'Unknown', total: '9.50' },
  ]);
  expect(await db.query('SELECT * FROM best')).toEqual([{ name: 'Émile!' }]);
}

describe.each(ENGINES)('on %s', (engine) => {
  test('loads a dump, also over itself, and leaves its keys and counters working', async () => {
    const db = await open(engine, { poolSize: 1 });
    const { skipped, affectedRows } = await db.executeScript(library, skipping);
    expect(affectedRows).toBe(5);
    expect(skipped.map(({ kind, name, line }) => `${kind} ${name} ${line}`)).toEqual(
      engine === 'mysql' ? [] : ['CREATE TRIGGER tidy 42', 'CREATE PROCEDURE clear_out 68'],
    );
    await db.executeScript(`\ufeff${library.replaceAll('\n', '\r\n')}`, skipping);
    await expectLibrary(db);
    expect((await db.insert('book', { id: 0, writer_id: 7, title: 'Next' })).insertId).toBe(20);
    expect((await db.insert('writer', { name: 'Next' })).insertId).toBe(8);
    await expect(db.insert('book', { writer_id: 99 })).rejects.toMatchObject({ code: 'FOREIGN_KEY_VIOLATION' });
    await db.delete('writer', { id: 7 });
    expect(await db.query('SELECT id FROM book')).toEqual([{ id: 1 }]);
  });

  test('loads a dump under a mapping', async () => {
    const mapping = {
      book: { table: 'volume', columns: { id: 'no', price: 'cost' } },
      totals: { table: 'sums', columns: { total: 't' } },
    };
    const db = await open(engine, { mapping });
    await db.executeScript(library.replace(/DELIMITER (;;|\/\/)\n[^]*?DELIMITER ;\n/g, ''));
    await expectLibrary(db);
    expect(await db.native('SELECT t FROM sums WHERE t > 10')).toHaveLength(1);
  });

  test('loads a dump that adds its keys last', async () => {
    const db = await open(engine);
    await db.executeScript(dump('keys-last'));
    expect((await db.insert('box', { shelf_id: 4 })).insertId).toBe(8);
    expect(await db.query('SELECT * FROM counted')).toEqual([{ n: 2 }]);
    await db.execute('DELETE FROM space');
    expect(await db.query('SELECT * FROM counted')).toEqual([{ n: 0 }]);
  });

  test('takes rows without a parent while checks are off, and checks again afterwards', async () => {
    const db = await open(engine);
    await db.executeScript(dump('keys-last'));
    await db.executeScript(`SET foreign_key_checks = OFF; TRUNCATE shelf; INSERT INTO box VALUES (2, 99);
      SET SESSION foreign_key_checks = 1; INSERT INTO shelf VALUES (4, 'attic'); DELETE FROM shelf`);
    expect(await db.query('SELECT id FROM box')).toEqual([{ id: 2 }]);
    expect((await tableOf(db, 'box')).foreignKeys).toMatchObject([{ name: 'box_ibfk_1', onDelete: 'CASCADE' }]);
    await expect(db.executeScript('INSERT INTO box VALUES (3, 99)')).rejects.toMatchObject({
      code: 'FOREIGN_KEY_VIOLATION',
    });
  });

  test("keeps the script's transactions and variables", async () => {
    const db = await open(engine);
    await db.executeScript(`CREATE TABLE t (id INT AUTO_INCREMENT PRIMARY KEY, a DECIMAL(5,2));
      INSERT INTO t (a) VALUES (1.25); SET @id = LAST_INSERT_ID(), @a := (SELECT -MAX(a) FROM t);
      BEGIN; DELETE FROM t; ROLLBACK;
      START TRANSACTION; INSERT INTO t VALUES (@id + 10, 1-@a); SAVEPOINT s; DELETE FROM t; ROLLBACK TO s; COMMIT;
      SET autocommit = 0; DELETE FROM t; ROLLBACK; INSERT INTO t VALUES (12, @unset)`);
    expect(await db.query('SELECT * FROM t ORDER BY id')).toEqual([
      { id: 1, a: '1.25' },
      { id: 11, a: '2.25' },
      { id: 12, a: null },
    ]);
  });

  test("is part of the caller's transaction", async () => {
    const db = await open(engine);
    await db.execute('CREATE TABLE t (a INT)');
    const work = db.transaction(async (tx) => {
      await tx.executeScript('BEGIN; INSERT INTO t VALUES (1); COMMIT;');
      expect(await tx.query('SELECT a FROM t')).toEqual([{ a: 1 }]);
      throw new Error('undo');
    });
    await expect(work).rejects.toThrow('undo');
    expect(await db.query('SELECT a FROM t')).toEqual([]);
  });

  test('names the line that failed, and what is left', async () => {
    const db = await open(engine);
    const failure = await db
      .executeScript('CREATE TABLE t (a INT UNIQUE);\n\nINSERT INTO t\nVALUES (1), (1);')
      .catch((error) => error);
    expect(failure.code).toBe('UNIQUE_VIOLATION');
    expect(failure.message).toMatch(
      engine === 'mysql' ? /^Line 3 .*may have taken effect\.$/s : /^Line 3 .*Nothing was changed\.$/s,
    );
    expect((await db.schema()).tables).toHaveLength(engine === 'mysql' ? 1 : 0);
  });

  test.runIf(engine !== 'mysql')('refuses what cannot be ported, or skips a view and those built on it', async () => {
    const db = await open(engine);
    await expect(db.executeScript(library)).rejects.toThrow(
      /CREATE TRIGGER tidy \(line 42\), CREATE PROCEDURE clear_out .*Nothing was run/,
    );
    const views =
      'CREATE TABLE t (a INT); CREATE VIEW u AS SELECT own_function(a) AS a FROM t; CREATE VIEW v AS SELECT a FROM u';
    await expect(db.executeScript(views)).rejects.toMatchObject({ code: 'SQL_UNSUPPORTED' });
    expect((await db.schema()).tables).toEqual([]);
    expect(await db.executeScript(views, skipping)).toMatchObject({
      statements: 1,
      skipped: [{ name: 'u' }, { name: 'v' }],
    });
  });
});

test.each([
  ['CREATE TABLE t (a INT);\n\nINSERT INTO t VALUES (1,);', /at line 3, column 25/],
  ["CREATE TABLE t (a INT);\nINSERT INTO t VALUES ('cut", /quote ' opened on line 2/],
  ['CREATE TABLE t (a INT); USE a;\nUSE b;', /Line 2 .*both "a" and "b"/],
  ["CREATE TABLE t (a INT); SET sql_mode = 'NO_BACKSLASH_ESCAPES'", /NO_BACKSLASH_ESCAPES/],
  ["CREATE TABLE t (a INT); SET time_zone = '+02:00'", /SET time_zone/],
  ['CREATE TABLE t (a INT); INSERT INTO t VALUES (?)', /placeholders/],
  ['CREATE TABLE t (a INT); CREATE PROCEDURE p() BEGIN SELECT 1; DROP TABLE t; END;', /found "END"/],
  [Buffer.from('\ufeffCREATE TABLE t (a INT);', 'utf16le').toString(), /UTF-16/],
  [Buffer.from('CREATE TABLE t (a INT);'), /bytes/],
])('runs nothing of a script that it cannot read: %#', async (script, message) => {
  const db = await open('sqlite');
  await expect(db.executeScript(script)).rejects.toThrow(message);
  expect((await db.schema()).tables).toEqual([]);
});

test('reads a source in pieces, twice, and reports progress', async () => {
  const db = await open('sqlite');
  const seen = [];
  const onProgress = (progress) => seen.push(progress);
  const { statements, skipped } = await db.executeScript(() => library.match(/[^]{1,7}/g), { ...skipping, onProgress });
  await expectLibrary(db);
  const total = statements + skipped.length;
  expect(seen).toHaveLength(2 * total);
  expect([seen[0], seen.at(-1)]).toEqual([
    { phase: 'checking', statements: 1 },
    { phase: 'running', statements: total, total },
  ]);
});

test('notices a source that cannot be read again', async () => {
  const once = ['CREATE TABLE t (a INT);'].values();
  await expect((await open('sqlite')).executeScript(() => once)).rejects.toThrow(/open it anew/);
});

test.runIf(ENGINES.includes('postgres'))('does not drop a foreign key without saying so', async () => {
  const db = await open('postgres');
  const script =
    'SET FOREIGN_KEY_CHECKS=0;\nCREATE TABLE t (a INT, CONSTRAINT up FOREIGN KEY (a) REFERENCES absent (id));';
  await expect(db.executeScript(script)).rejects.toThrow(/Line 2 .*"up".*"absent"/);
  expect((await db.executeScript(script, skipping)).skipped).toMatchObject([
    { line: 2, kind: 'FOREIGN KEY', name: 'up' },
  ]);
});
