import { expect, it } from 'vitest';
import { column, failure, open, openCached, openCaches, temporaryFile, withPages } from './support/engines.js';

const COUNT = 'SELECT COUNT(*) FROM sys_log';

async function routed(options = {}) {
  const [url, log] = [`sqlite:${temporaryFile()}`, `sqlite:${temporaryFile()}`];
  const settings = {
    url,
    connections: { log },
    tableConnections: { sys_log: 'log' },
    caches: openCaches(),
    ...options,
  };
  const db = await withPages(openCached(settings));
  await db.execute('CREATE TABLE sys_log (page INT)');
  return { db, settings, log: open({ url: log }) };
}

it('sends a table to its connection, under its mapped name', async () => {
  const { db, log } = await routed({ mapping: { sys_log: { table: 'journal', columns: { page: 'page_id' } } } });
  await db.insert('sys_log', { page: 1 });
  expect(await log.query('SELECT * FROM journal')).toEqual([{ page_id: 1 }]);
  expect(await db.query('SELECT * FROM sys_log')).toEqual([{ page: 1 }]);
  expect(await db.native('SELECT * FROM journal', [], { reads: ['sys_log'] })).toEqual([{ page_id: 1 }]);
  expect(await db.native('SELECT * FROM journal', [], { connection: 'log' })).toEqual([{ page_id: 1 }]);
  expect((await db.schema()).tables).toMatchObject([
    { name: 'pages' },
    { name: 'sys_log', columns: [{ name: 'page' }] },
  ]);
});

it('refuses a statement that spans two, naming the tables', async () => {
  const { db } = await routed();
  for (const sql of [
    'SELECT 1 FROM pages JOIN sys_log ON page = uid',
    'DELETE FROM pages WHERE uid IN (SELECT page FROM sys_log)',
    'INSERT INTO sys_log SELECT uid FROM pages',
  ]) {
    const { code, message } = await failure(db.execute(sql));
    expect([code, message.includes('pages on "default"'), message.includes('sys_log on "log"')]).toEqual([
      'CROSS_CONNECTION',
      true,
      true,
    ]);
  }
  expect(
    await db.query('WITH sys_log AS (SELECT 1 AS page) SELECT uid FROM pages JOIN sys_log ON page = uid'),
  ).toHaveLength(1);
});

it('keeps a transaction on the connection of its first table', async () => {
  const { db } = await routed();
  const error = await failure(
    db.transaction(async (tx) => {
      await tx.query('SELECT 1');
      await tx.transaction((inner) => inner.insert('sys_log', { page: 1 }));
      await tx.query('SELECT 2');
      await tx.delete('pages', { uid: 1 });
    }),
  );
  expect(error).toMatchObject({ code: 'CROSS_CONNECTION', message: expect.stringMatching(/sys_log.*pages/) });
  expect(column(await db.query(COUNT))).toEqual([0]);
  await db.transaction((tx) => tx.insert('sys_log', { page: 2 }));
  expect(column(await db.query(COUNT))).toEqual([1]);
});

it('invalidates each database by itself', async () => {
  const { db } = await routed();
  await db.query(COUNT, [], { cache: true });
  await db.native('DELETE FROM pages');
  await db.query(COUNT, [], { cache: true });
  await db.insert('sys_log', { page: 1 });
  expect(column(await db.query(COUNT, [], { cache: true }))).toEqual([1]);
  expect(db.stats().results.byTable['log:sys_log']).toMatchObject({ hits: 1, misses: 2 });
});

it('routes the statements of a script', async () => {
  const { db, log } = await routed();
  await db.executeScript("INSERT INTO sys_log VALUES (1); INSERT INTO pages (title) VALUES ('a');");
  expect(column([...(await log.query(COUNT)), ...(await db.query('SELECT COUNT(*) FROM pages'))])).toEqual([1, 4]);
});
