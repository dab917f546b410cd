import { DatabaseError, FETCH_NUM } from '@unstale/dbal';
import { expect, it } from 'vitest';
import { column, type Engine, failure, open, withPages } from '../support/engines.js';

export function describeQueries({ name, newUrl }: Engine) {
  const pages = async () => withPages(open({ url: await newUrl() }));

  it('gives the same values and types', async () => {
    const db = open({ url: await newUrl() });
    await db.execute(`CREATE TABLE things (id BIGINT PRIMARY KEY, price DECIMAL(10,2), ratio DOUBLE, day DATE,
      moment DATETIME, precise DATETIME(3), span TIME, bytes BLOB, flag TINYINT(1), code CHAR(4), note TEXT)`);
    const row = {
      id: 2n ** 53n + 1n,
      price: '1.50',
      ratio: 0.1,
      day: '2024-02-29',
      moment: '2024-02-29 13:14:15',
      precise: '2024-02-29 13:14:15.120',
      span: '13:14:15',
      bytes: Buffer.from([0, 255, 1]),
      flag: 1,
      code: 'ab',
      note: 'Größe ☕ "\\',
    };
    const empty = { ...Object.fromEntries(Object.keys(row).map((key) => [key, null])), id: 7 };
    await db.insert('things', [{ ...row, price: 1.5, flag: true, precise: new Date(`${row.precise}Z`) }, { id: 7 }]);
    for (let round = 0; round < 2; round++) {
      expect(await db.query('SELECT * FROM things ORDER BY id')).toStrictEqual([empty, row]);
    }
    expect(await db.query('SELECT id FROM things WHERE id = ?', [row.id])).toEqual([{ id: row.id }]);
    expect(await db.query('SELECT COUNT(*), SUM(price) AS Total, MIN(id) > 0 AS yes FROM things')).toEqual([
      { 'COUNT(*)': 2, Total: '1.50', yes: 1 },
    ]);
    expect(await db.native('SELECT id, price, day FROM things WHERE id > 7')).toEqual([
      { id: row.id, price: '1.50', day: '2024-02-29' },
    ]);
  });

  it('treats a whole number as an integer', async () => {
    const db = open({ url: await newUrl() });
    expect(await db.query("SELECT 7 / ? AS a, ? + 1 AS b, CONCAT(?, '') AS c", [2, 2n ** 53n, 1])).toEqual([
      { a: '3.5000', b: 2n ** 53n + 1n, c: '1' },
    ]);
  });

  it('binds by position, by name and in lists', async () => {
    const db = await pages();
    const uids = async (where: string, params: object) =>
      column(await db.query(`SELECT uid FROM pages WHERE ${where} ORDER BY uid`, params));
    expect(await uids("pid = ? AND title = 'How to?'", [1])).toEqual([2]);
    expect(await uids('uid = :n OR pid = :n', { n: 1 })).toEqual([1, 2, 3]);
    expect(await uids('uid = :a AND pid = :b', { ':b': 1, a: 3 })).toEqual([3]);
    expect(await uids('uid = :a AND pid = :b', { a: 2, b: 1 })).toEqual([2]);
    for (const list of [[1, 3], [2], []]) expect(await uids('uid IN (?)', [list])).toEqual(list);
    expect(await uids('uid NOT IN (?)', [[]])).toEqual([1, 2, 3]);
    expect(await uids('title IN (:titles)', { titles: ['news', "') OR 1 -- "] })).toEqual([3]);
  });

  it('keeps odd and repeated column names', async () => {
    const db = open({ url: await newUrl() });
    const [row] = await db.query('SELECT 1 AS `__proto__`, 2 AS `a"b`');
    expect(Object.entries(row!)).toEqual([
      ['__proto__', 1],
      ['a"b', 2],
    ]);
    const statement = db.prepare('SELECT 1 AS a, 2 AS a');
    await statement.execute();
    expect(statement.fetchAll(FETCH_NUM)).toEqual([[1, 2]]);
  });

  it('counts rows and reports ids', async () => {
    const db = await pages();
    expect(await db.insert('pages', [{ title: 'a' }, { title: 'b' }])).toEqual({ affectedRows: 2, insertId: 4 });
    expect(await db.update('pages', { pid: 1 }, { uid: [2, 3, 4] })).toEqual({ affectedRows: 3, insertId: 0 });
    expect(await db.insert('pages', {})).toEqual({ affectedRows: 1, insertId: 6 });
    expect(await db.delete('pages', { title: null })).toEqual({ affectedRows: 1, insertId: 0 });
    expect((await db.update('pages', { pid: 9 }, 'uid > :set_0', { set_0: 3 })).affectedRows).toBe(2);
    expect((await db.delete('pages', 'pid = ?', [9])).affectedRows).toBe(2);
  });

  it('inserts any number of rows, all or none', async () => {
    const db = await pages();
    const rows = Array.from({ length: 2500 }, (_, at) => ({ title: `t${at}`, ...(at > 2 && { pid: at }) }));
    expect((await failure(db.insert('pages', [...rows, { title: 'Home' }]))).code).toBe('UNIQUE_VIOLATION');
    expect((await db.insert('pages', rows)).affectedRows).toBe(2500);
    expect(column(await db.query('SELECT COUNT(*) FROM pages'))).toEqual([2503]);
  });

  it('has common codes for failures', async () => {
    const db = await pages();
    await db.execute('CREATE TABLE links (page INT NOT NULL, FOREIGN KEY (page) REFERENCES pages (uid))');
    const duplicate = await failure(db.insert('pages', { title: 'Home' }));
    expect(duplicate).toBeInstanceOf(DatabaseError);
    expect(duplicate).toMatchObject({ code: 'UNIQUE_VIOLATION', errno: 1062, cause: expect.any(Error) });
    expect((await failure(db.insert('links', { page: 99 }))).code).toBe('FOREIGN_KEY_VIOLATION');
    expect((await failure(db.insert('links', { page: null }))).code).toBe('NOT_NULL_VIOLATION');
    expect((await failure(db.insert('pages', { title: 'x'.repeat(101) }))).code).toBe('INVALID_DATA');
    await db.insert('links', { page: 1 });
    expect((await failure(db.delete('pages', { uid: 1 }))).code).toBe('FOREIGN_KEY_VIOLATION');
    for (const send of [db.query.bind(db), db.native.bind(db)]) {
      expect((await failure(send('SELECT 1 FROM nothing_here'))).code).toBe('SQL_UNKNOWN_TABLE');
      expect((await failure(send('SELECT nothing_here FROM pages'))).code).toBe('SQL_UNKNOWN_COLUMN');
      expect((await failure(send('SELECT FROM WHERE'))).code).toBe('SQL_SYNTAX');
    }
  });

  it('describes and translates without running', async () => {
    const db = await pages();
    expect(await db.describe('SELECT p.*, 1 AS one FROM pages p WHERE uid IN (:uids)')).toMatchObject({
      columns: ['uid', 'pid', 'title', 'one'],
      readOnly: true,
      cacheable: true,
      reads: ['pages'],
    });
    expect(await db.describe('SELECT NOW()')).toMatchObject({ readOnly: true, cacheable: false });
    expect((await db.describe('SELECT uid FROM pages FOR UPDATE')).readOnly).toBe(false);
    expect(await db.describe('DELETE FROM pages')).toMatchObject({ kind: 'delete', readOnly: false, columns: [] });
    const { sql, values } = await db.translate('SELECT title FROM pages WHERE uid IN (?) ORDER BY uid', [[1, 3]]);
    expect(column(await db.native(sql, values))).toEqual(['Home', 'News']);
  });

  it('refuses every write when read-only', async () => {
    const url = await newUrl();
    await withPages(open({ url }));
    for (const preparedStatements of [true, false]) {
      const db = open({ url, readOnly: true, preparedStatements });
      const writes = [
        () => db.delete('pages', { uid: 1 }),
        () => db.execute('DROP TABLE pages'),
        () => db.native('DELETE FROM pages'),
        () => db.transaction((tx) => tx.native('DELETE FROM pages')),
      ];
      for (const write of writes) expect((await failure(write())).code).toBe('READ_ONLY');
      expect(await db.transaction((tx) => tx.query('SELECT uid FROM pages'))).toHaveLength(3);
    }
  });

  it('runs the onConnect statements', async () => {
    const [set, get] = {
      sqlite: ['PRAGMA cache_size = 77', 'PRAGMA cache_size'],
      postgres: ["SET my.mark = '77'", "SELECT current_setting('my.mark')::int"],
      mariadb: ['SET @mark = 77', 'SELECT @mark'],
    }[name];
    const url = await newUrl();
    expect(column(await open({ url, onConnect: [set!] }).native(get!))).toEqual([77]);
    expect((await failure(open({ url, onConnect: ['nonsense'] }).query('SELECT 1'))).message).toContain('onConnect');
  });

  it('lets running work finish when it closes, and refuses more', async () => {
    const url = await newUrl();
    const db = await withPages(open({ url, poolSize: 2 }));
    const writes = ['a', 'b', 'c', 'd'].map((title) => db.insert('pages', { title }));
    await db.close();
    await Promise.all(writes);
    expect((await failure(db.query('SELECT 1'))).code).toBe('DATABASE_CLOSED');
    expect(await open({ url }).query('SELECT uid FROM pages')).toHaveLength(7);
  });
}
