import { beforeAll, expect, test } from 'vitest';
import { column, onEach } from '../support/engines.js';

const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));

onEach(['mysql', 'sqlite', 'postgres'], ({ open }) => {
  let db;
  const countWhere = async (condition, params) =>
    column(await db.query(`SELECT COUNT(*) FROM t WHERE ${condition}`, params))[0];

  beforeAll(async () => {
    ({ db } = await open());
    await db.execute('CREATE TABLE t (id INT PRIMARY KEY, name VARCHAR(20), bytes VARBINARY(20))');
    await db.execute(`INSERT INTO t VALUES ${times(3000, (id) => `(${id}, 'Name${id}', 'b${id}')`).join()}`);
  }, 60_000);

  test('a long chain of OR or AND works', async () => {
    expect(await countWhere(`id < 100 AND (${times(5000, (at) => `id = ${at * 2}`).join(' OR ')})`)).toBe(50);
    expect(await countWhere(`id < 100 AND ${times(5000, (at) => `id <> ${at * 2}`).join(' AND ')}`)).toBe(50);
  });

  test('a long chain of UNION works', async () => {
    expect(await db.query(times(1200, (at) => `SELECT ${at}`).join(' UNION ALL '))).toHaveLength(1200);
    expect(await db.query(times(1200, (at) => `SELECT 'n${at % 700}'`).join(' UNION '))).toHaveLength(700);
  });

  test('an array of 100,000 values works', async () => {
    expect(await countWhere('id IN (?)', [times(100_000, (at) => at * 2)])).toBe(1500);
    expect(await countWhere('id < 100 AND name IN (?)', [times(100_000, (at) => `NAME${at * 2}`)])).toBe(50);
    expect(await countWhere('id < 100 AND bytes IN (?)', [times(70_000, (at) => Buffer.from(`b${at * 2}`))])).toBe(50);
  }, 60_000);

  test('arrays of every length share one compiled statement', async () => {
    await countWhere('0 + id IN (?)', [[1]]);
    const { parsed } = db.stats().statements;
    for (const length of [2, 3, 9, 100])
      expect(await countWhere('0 + id IN (?)', [times(length, (at) => at)])).toBe(length);
    expect(db.stats().statements.parsed).toBe(parsed);
  });
});
