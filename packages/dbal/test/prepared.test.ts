import { FETCH_NUM, PARAM_BOOL, PARAM_INT, PARAM_NULL, PARAM_STR } from '@unstale/dbal';
import { expect, it } from 'vitest';
import { failure, open, openCached, withPages } from './support/engines.js';

const CHILDREN = 'SELECT uid, title FROM pages WHERE pid = :pid ORDER BY uid';

it('fetches, seeks and frees', async () => {
  const statement = (await withPages(open())).prepare(CHILDREN);
  expect(statement.fetch()).toBe(false);
  expect(await statement.execute({ ':pid': 1 })).toBe(true);
  expect(statement.rowCount()).toBe(2);
  expect(statement.columns()).toEqual([
    { name: 'uid', type: 'int' },
    { name: 'title', type: 'varchar' },
  ]);
  expect(statement.fetch()).toEqual({ uid: 2, title: 'How to?' });
  expect(statement.fetchAll(FETCH_NUM)).toEqual([[3, 'News']]);
  expect(statement.fetch()).toBe(false);
  expect([statement.seek(2), statement.seek(-1), statement.seek(1)]).toEqual([false, false, true]);
  statement.setFetchMode(FETCH_NUM);
  expect(statement.fetch()).toEqual([3, 'News']);
  expect(() => statement.setFetchMode(7 as never)).toThrow('FETCH_ASSOC');
  statement.free();
  expect(statement.seek(0)).toBe(false);
  await statement.execute({ pid: 0 });
  expect(statement.fetchAll()).toEqual([[1, 'Home']]);
});

it('binds by position in any order, and clears the values after a run', async () => {
  const statement = open().prepare('SELECT ? AS a, ? AS b');
  statement.bindValue(2, 'two');
  expect((await failure(statement.execute())).message).toContain('Parameter 1 is missing');
  await statement.bindValue(1, 'one').execute();
  expect(statement.fetch()).toEqual({ a: 'one', b: 'two' });
  expect((await failure(statement.execute())).code).toBe('INVALID_PARAMETER');
  await statement.bindValues([1, 2]).execute([3, 4]);
  expect(statement.fetch()).toEqual({ a: 3, b: 4 });
});

it('checks explicit types', async () => {
  const statement = open().prepare('SELECT :a AS a, :b AS b');
  for (const [value, type] of [
    ['5', PARAM_INT],
    [1.5, PARAM_INT],
    [1, PARAM_BOOL],
    [0, PARAM_NULL],
    [0, 9],
  ] as const) {
    expect(() => statement.bindValue(':a', value, type as never)).toThrow(':a');
  }
  for (const parameter of [0, 1.5, ':a b', '']) expect(() => statement.bindValue(parameter, 1)).toThrow('position');
  await statement.bindValue('a', 5, PARAM_STR).bindValue(':b', true, PARAM_BOOL).execute();
  expect(statement.fetch()).toEqual({ a: '5', b: 1 });
  expect(() => statement.bindValue('a', 1).bindValue(1, 1)).toThrow('mixed');
});

it('reports writes and failures', async () => {
  const db = await withPages(open());
  const statement = db.prepare('INSERT INTO pages (title) VALUES (?)');
  await failure(statement.execute(['Home']));
  expect(statement.errorInfo()).toEqual([1062, expect.stringContaining('UNIQUE')]);
  await statement.execute(['New']);
  expect([statement.errorCode(), statement.rowCount(), statement.insertId()]).toEqual([0, 1, 4]);
  const broken = db.prepare('SELEKT');
  await failure(broken.execute());
  expect(broken.errorCode()).toBe(1064);
});

it('takes the cache option when prepared or when executed', async () => {
  const db = await withPages(openCached());
  await db.prepare(CHILDREN, { cache: true }).execute({ pid: 1 });
  const statement = db.prepare(CHILDREN);
  await statement.execute({ pid: 1 }, { cache: true });
  expect(statement.fetchAll()).toEqual(await db.query(CHILDREN, { pid: 1 }));
  expect(db.stats().results).toMatchObject({ hits: 1, misses: 1 });
});
