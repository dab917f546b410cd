import { expect, it } from 'vitest';
import { column, failure, open, openCached, temporaryFile, withPages } from './support/engines.js';
import { testDriver } from './support/test-driver.js';

it('gets statements, transactions, error codes and cached results from a minimal driver', async () => {
  const db = await withPages(openCached({ driver: testDriver(temporaryFile()).driver }));
  const titles = async () => column(await db.query('SELECT title FROM pages WHERE uid > ?', [2], { cache: true }));
  expect(await titles()).toEqual(['News']);
  await db.transaction(async (tx) => {
    expect(await tx.insert('pages', { title: 'Shop' })).toEqual({ affectedRows: 1, insertId: 4 });
    const nested = tx.transaction((inner) => inner.insert('pages', [{ title: 'Lost' }, { title: 'Home' }]));
    expect((await failure(nested)).code).toBe('UNIQUE_VIOLATION');
  });
  expect(await titles()).toEqual(['News', 'Shop']);
});

it.each([
  ['oracle', ':1', ['SAVEPOINT unstale_1', 'ROLLBACK TO SAVEPOINT unstale_1', 'COMMIT']],
  ['mssql', '@p1', ['BEGIN TRANSACTION', 'SAVE TRANSACTION unstale_1', 'ROLLBACK TRANSACTION unstale_1', 'COMMIT']],
] as const)("sends a %s driver that dialect's text", async (dialect, placeholder, control) => {
  const sent: [string, readonly unknown[]][] = [];
  const connection = {
    run(sql: string, values: readonly unknown[]) {
      sent.push([sql, values]);
      return sql.startsWith('SELECT')
        ? { columns: [{ name: 'TITLE' }], rows: [['Home']] }
        : { columns: [], rows: [], affectedRows: 2 };
    },
    close() {},
  };
  const db = open({ driver: { dialect, database: 'site', identity: 'site', connect: () => connection } });
  expect(await db.query('SELECT title FROM pages WHERE uid = ?', [7])).toEqual([{ title: 'Home' }]);
  expect((await db.delete('pages', { uid: 7 })).affectedRows).toBe(2);
  expect(sent.splice(0)).toEqual(new Array(2).fill([expect.stringContaining(placeholder), [7]]));
  await db.transaction((tx) => failure(tx.transaction((inner) => inner.query('not SQL'))));
  expect(sent.map(([sql]) => sql)).toEqual(control);
});
