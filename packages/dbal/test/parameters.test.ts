import { describe, expect, it } from 'vitest';
import { column, failure, open, withPages } from './support/engines.js';

const POSITIONAL = 'SELECT uid FROM pages WHERE uid = ? AND pid IN (?)';
const NAMED = 'SELECT uid FROM pages WHERE uid = :uid AND pid = :pid';

describe('parameters', () => {
  it.each([
    [POSITIONAL, [1], 'Parameter 2 is missing'],
    [POSITIONAL, undefined, 'Parameter 1 is missing'],
    [POSITIONAL, [1, 0, 3], 'Parameter 3 has no placeholder'],
    [POSITIONAL, [1, undefined], 'Parameter 2 cannot be bound: it is undefined'],
    [POSITIONAL, [NaN, 0], 'Parameter 1 cannot be bound: it is NaN'],
    [POSITIONAL, [{ toString: () => '1' }, 0], 'Parameter 1 cannot be bound: it is an object'],
    [POSITIONAL, [new Date(NaN), 0], 'Parameter 1 cannot be bound'],
    [POSITIONAL, [[1], 0], 'Parameter 1 is an array'],
    [POSITIONAL, [1, [0, [1]]], 'Parameter 2 cannot be bound: its member 2 is an array'],
    [POSITIONAL, { uid: 1 }, 'got parameter :uid'],
    [POSITIONAL, 1, 'Pass the parameters as an array'],
    [NAMED, { uid: 1 }, 'Parameter :pid is missing'],
    [NAMED, { uid: 1, pdi: 0 }, 'Parameter :pdi has no placeholder in the statement. Did you mean "pid"?'],
    [NAMED, { uid: 1, pid: 0, ':pid': 0 }, 'Parameter :pid is given twice'],
    [NAMED, { uid: 1, pid: () => 0 }, 'Parameter :pid cannot be bound: it is a function'],
    [NAMED, [1, 0], 'such as :uid'],
    [NAMED, new Map([['uid', 1]]), 'a plain object'],
    ['SELECT 1', { cache: true }, 'Options come third'],
    ['SELECT :constructor', {}, 'Parameter :constructor is missing'],
  ])('refuses %s with %o, compiled or not', async (sql, params, message) => {
    const db = await withPages(open());
    for (let round = 0; round < 2; round++) {
      const error = await failure(db.query(sql, params as object));
      expect(error).toMatchObject({ code: 'INVALID_PARAMETER', message: expect.stringContaining(message) });
      await Promise.all([db.query(POSITIONAL, [1, 0]), db.query(NAMED, { uid: 1, pid: 0 })]);
    }
  });

  it('refuses a mix of both forms, naming the placeholder', async () => {
    expect((await failure(open().query('SELECT ?, :name', [1]))).message).toContain(':name');
  });

  it('takes values as they were at the call', async () => {
    const db = await withPages(open());
    const params = [[1]];
    const rows = db.query('SELECT uid FROM pages WHERE uid IN (?)', params);
    params[0]!.push(2);
    expect(column(await rows)).toEqual([1]);
  });

  it('takes __proto__ as a name like any other', async () => {
    expect(await open().query('SELECT :__proto__ AS a', JSON.parse('{"__proto__": 5}'))).toEqual([{ a: 5 }]);
  });

  it('rejects, and never throws, for arguments of the wrong type', async () => {
    const db = open() as unknown as Record<string, (...args: unknown[]) => Promise<unknown>>;
    for (const method of [
      'query',
      'execute',
      'insert',
      'update',
      'delete',
      'native',
      'transaction',
      'describe',
      'translate',
      'invalidateTables',
    ]) {
      expect((await failure(db[method]!(42))).code, method).toBe('INVALID_ARGUMENT');
    }
    expect((await failure(db.query!('SELECT 1', [], { cahce: true }))).message).toContain('Did you mean "cache"?');
  });
});

describe('insert, update and delete', () => {
  it('keep names as names', async () => {
    const db = open();
    await db.execute('CREATE TABLE `a``b` (`c``d ?` INT, `order` INT DEFAULT 3)');
    await db.insert('a`b', { 'c`d ?': 1, order: undefined });
    await db.update('a`b', { 'c`d ?': 2 }, { order: 3 });
    expect(await db.query('SELECT * FROM `a``b`')).toEqual([{ 'c`d ?': 2, order: 3 }]);
  });

  it('refuse a condition that would reach every row by accident', async () => {
    const db = await withPages(open());
    for (const where of [undefined, {}, '', [], { uid: undefined }, { uid: { gt: 0 } }]) {
      await failure(db.delete('pages', where as object));
      await failure(db.update('pages', { pid: 9 }, where as object));
    }
    expect(column(await db.query('SELECT pid FROM pages ORDER BY uid'))).toEqual([0, 1, 1]);
  });

  it('name the row and column of a bad value', async () => {
    const db = await withPages(open());
    const error = await failure(db.insert('pages', [{ title: 'a' }, { title: {} }]));
    expect(error.message).toContain('Column "title" in row 2');
    expect(await db.insert('pages', [])).toEqual({ affectedRows: 0, insertId: 0 });
  });
});
