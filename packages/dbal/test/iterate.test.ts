import { expect, it, onTestFinished, vi } from 'vitest';
import { column, onEachEngine, open, openCached, openCaches, withPages } from './support/engines.js';

const DIGITS = `(${[...'0123456789'].map((digit) => `SELECT ${digit} AS d`).join(' UNION ALL ')})`;
const numbers = (places) =>
  `(SELECT ${[...places].map((name, at) => `${name}.d * ${10 ** at}`).join(' + ')} AS n FROM ${[...places].map((name) => `${DIGITS} ${name}`)}) AS numbers`;
/** 10 MB, which is more than waits in memory. */
const WIDE = `SELECT n, REPEAT('x', 10000) AS text FROM ${numbers('abc')} ORDER BY n`;

async function all(rows) {
  const found = [];
  for await (const row of rows) found.push(row);
  return found;
}

onEachEngine((engine) => {
  it('gives the rows of query', async () => {
    const db = await withPages(open({ url: await engine.newUrl() }));
    const sql =
      "SELECT *, uid / 4 AS part, 9007199254740993 AS big, x'00ff' AS bytes, CONCAT(title, ?) AS nul FROM pages WHERE pid IN (?) ORDER BY uid";
    expect(await all(db.iterate(sql, ['\0', [0, 1]]))).toEqual(await db.query(sql, ['\0', [0, 1]]));
    expect(await all(db.iterate('SELECT * FROM pages WHERE uid = :uid', { uid: 9 }))).toEqual([]);
    expect(column(await all(db.iterate('SELECT uid FROM pages WHERE uid = 1 FOR UPDATE')))).toEqual([1]);
    await expect(all(db.iterate('SELECT missing FROM pages'))).rejects.toMatchObject({ code: 'SQL_UNKNOWN_COLUMN' });
    for (const write of ['DELETE FROM pages', 'DROP TABLE pages'])
      await expect(all(db.iterate(write))).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  });

  it('lets the loop write, on one connection and in a transaction', async () => {
    const db = await withPages(open({ url: await engine.newUrl(), poolSize: 1 }));
    const loop = async (on) => {
      let next = 0;
      for await (const { n, text } of on.iterate(WIDE)) {
        expect([n, text.length]).toEqual([next++, 10000]);
        if (n % 500 === 0) await on.execute('UPDATE pages SET pid = pid + 1');
      }
      return next;
    };
    expect([await loop(db), await db.transaction(loop)]).toEqual([1000, 1000]);
    expect(await db.query('SELECT pid FROM pages WHERE uid = 1')).toEqual([{ pid: 4 }]);
  });

  it('stops the query when the loop is left', async () => {
    const db = open({ url: await engine.newUrl(), poolSize: 1 });
    const counts = [];
    db.on('statement', ({ rowCount }) => counts.push(rowCount));
    for await (const row of db.iterate(`SELECT n FROM ${numbers('abcdefgh')}`)) if (row) break;
    expect(counts[0]).toBeLessThan(1e6);
    await db.transaction(async (tx) => {
      for await (const row of tx.iterate(WIDE)) if (row) break;
      expect(await tx.query('SELECT 1 AS n')).toEqual([{ n: 1 }]);
    });
  });

  it('is a dependency of the loader that runs it', async () => {
    const caches = openCaches();
    const db = await withPages(openCached({ caches, url: await engine.newUrl() }));
    const load = vi.fn(async () => column(await all(db.iterate('SELECT title FROM pages WHERE uid = ?', [1]))));
    const page = () => caches.getCache('queries').getOrSet('page', load);
    expect([await page(), await page(), load.mock.calls.length]).toEqual([['Home'], ['Home'], 1]);
    await db.update('pages', { title: 'Start' }, { uid: 1 });
    expect(await page()).toEqual(['Start']);
  });

  it.runIf(engine.name !== 'sqlite')('fails, and repeats no row, when the connection is lost', async () => {
    const db = open({ url: await engine.newUrl(), poolSize: 1 });
    const isPostgres = engine.name === 'postgres';
    const [id] = column(await db.native(isPostgres ? 'SELECT pg_backend_pid()' : 'SELECT CONNECTION_ID()'));
    const other = open({ url: engine.server().url });
    await other.query('SELECT 1');
    let zeros = 0;
    const loop = async () => {
      for await (const { n } of db.iterate(`SELECT n FROM ${numbers('abcdefgh')}`)) {
        if (n === 0 && ++zeros === 1)
          await other.native(isPostgres ? `SELECT pg_terminate_backend(${id})` : `KILL ${id}`);
      }
    };
    await expect(loop()).rejects.toMatchObject({ code: 'CONNECTION_LOST' });
    expect(zeros).toBe(1);
  });
});

it('says so if waiting rows cannot be kept', async () => {
  const db = open();
  vi.stubEnv('TMPDIR', '/no/such/folder');
  onTestFinished(() => void vi.unstubAllEnvs());
  const loop = async () => {
    for await (const row of db.iterate(WIDE)) if (row) await db.query('SELECT 1');
  };
  await expect(loop()).rejects.toMatchObject({ code: 'ITERATION_FAILED' });
});
