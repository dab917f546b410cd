import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { inspect, promisify } from 'node:util';
import type { Queryable } from '@unstale/dbal';
import { isInstalled, ManualClock, startFaultProxy, startPgBouncer, until } from '@unstale/testing';
import { expect, it, onTestFinished } from 'vitest';
import { column, type Engine, failure, open, openCached, openCaches, withPages } from '../support/engines.js';

const TITLE = 'SELECT title FROM pages WHERE uid = 1';

export function describeServers({ name, newUrl, server }: Engine) {
  const isPostgres = name === 'postgres';
  const idOf = async (db: Queryable) =>
    column(await db.native(`SELECT ${isPostgres ? 'pg_backend_pid()' : 'CONNECTION_ID()'}`, [], { writes: [] }))[0];
  const kill = (id: unknown) =>
    server().command(isPostgres ? `SELECT pg_terminate_backend(${id}, 5000)` : `KILL ${id}`);

  async function behindProxy() {
    const [url, proxy, clock, caches] = [
      await newUrl(),
      await startFaultProxy(server()),
      new ManualClock(),
      openCaches(),
    ];
    onTestFinished(() => proxy.stop());
    const direct = await withPages(openCached({ url, caches }));
    const db = openCached({ url: url.replace(server().address, proxy.address), caches, clock, poolSize: 1 });
    await db.update('pages', { pid: 0 }, { uid: 1 });
    return { db, direct, proxy, clock };
  }

  it('replaces a killed connection', async () => {
    const db = await withPages(open({ url: await newUrl(), poolSize: 1 }));
    await kill(await idOf(db));
    expect(column(await db.query(TITLE))).toEqual(['Home']);
    const transaction = db.transaction(async (tx) => {
      await tx.delete('pages', { uid: 1 });
      await kill(await idOf(tx));
      await failure(tx.delete('pages', { uid: 2 }));
    });
    expect((await failure(transaction)).code).toBe('TRANSACTION_ABORTED');
    expect(await db.query('SELECT uid FROM pages')).toHaveLength(3);
  });

  it('repeats a read whose answer was lost', async () => {
    const { db, proxy } = await behindProxy();
    await db.query(TITLE);
    const lost = proxy.loseNextReply();
    expect(column(await db.query(TITLE))).toEqual(['Home']);
    await lost;
  });

  it('sends a write on a new connection when the old one has only just hung up', async () => {
    const { db, proxy } = await behindProxy();
    await new Promise(setImmediate);
    proxy.drop();
    expect((await db.update('pages', { pid: 9 }, { uid: 1 })).affectedRows).toBe(1);
  });

  it('never repeats a write whose answer was lost, and invalidates anyway', async () => {
    const { db, direct, proxy } = await behindProxy();
    const increment = () => db.execute("UPDATE pages SET pid = pid + 1 WHERE uid = 1 AND title = 'Home'");
    const read = async () => column(await direct.query('SELECT pid FROM pages WHERE uid = 1', [], { cache: true }));
    await increment();
    expect(await read()).toEqual([1]);
    void proxy.loseNextReply();
    expect((await failure(increment())).code).toBe('CONNECTION_LOST');
    expect(await read()).toEqual([2]);
  });

  it('sends a write on a new connection when the old one is lost while its keys are read', async () => {
    const { db, direct, proxy } = await behindProxy();
    const rename = () => db.execute("UPDATE pages SET title = CONCAT(title, '!') WHERE uid = 1");
    await rename();
    void proxy.loseNextReply();
    await rename();
    expect(column(await direct.query(TITLE))).toEqual(['Home!!']);
  });

  it('invalidates again later, in case the lost write was still running', async () => {
    const { db, direct, proxy, clock } = await behindProxy();
    const read = async () => column(await direct.query(TITLE, [], { cache: true }));
    void proxy.loseNextReply();
    await failure(db.update('pages', { pid: 5 }, { uid: 1, title: 'Home' }));
    await read();
    await direct.native("UPDATE pages SET title = 'Late' WHERE uid = 1", [], { writes: [] });
    await clock.advance(1);
    expect(await read()).toEqual(['Late']);
  });

  it('keeps the results of different users apart, and lets each invalidate the other', async () => {
    const [url, caches] = [await newUrl(), openCaches()];
    const owner = await withPages(openCached({ url, caches }));
    await owner.native(
      isPostgres ? "CREATE USER reader PASSWORD 's3cret'" : "CREATE USER reader IDENTIFIED BY 's3cret'",
    );
    await owner.native('GRANT SELECT ON pages TO reader');
    const reader = openCached({ url: url.replace(/\/\/\w+@/, '//reader:s3cret@'), caches });
    await owner.query(TITLE, [], { cache: true });
    await reader.query(TITLE, [], { cache: true });
    expect(reader.stats().results).toMatchObject({ hits: 0, misses: 1 });
    await owner.update('pages', { title: 'Start' }, { uid: 1 });
    expect(column(await reader.query(TITLE, [], { cache: true }))).toEqual(['Start']);
  });

  it('shows no password when it cannot connect', async () => {
    const db = open({ url: server().url.replace(/\/\/\w+@/, '//nobody:s3cret@') });
    const error = await failure(db.query('SELECT 1'));
    expect(error.code).toBe('CONNECTION_FAILED');
    expect(inspect([error, db], { depth: 9 })).not.toContain('s3cret');
  });

  it('keeps a bounded number of statements prepared, or none', async () => {
    const count = async (db: Queryable) => {
      if (isPostgres) return Number(column(await db.native('SELECT count(*) FROM pg_prepared_statements'))[0]);
      const [closed, prepared] = await db.native<{ Value: string }>(
        "SHOW SESSION STATUS WHERE Variable_name IN ('Com_stmt_close', 'Com_stmt_prepare')",
      );
      return Number(prepared!.Value) - Number(closed!.Value);
    };
    const counts = [];
    for (const preparedStatements of [true, false]) {
      const db = open({ url: await newUrl(), poolSize: 1, preparedStatements });
      for (let n = 0; n < 230; n++) expect(column(await db.query(`SELECT ${n} + ? AS n`, [1]))).toEqual([n + 1]);
      counts.push(await count(db));
    }
    expect(counts).toEqual([isPostgres ? 200 : 100, 0]);
  });

  it('opens no more connections than the pool holds', async () => {
    const proxy = await startFaultProxy(server());
    onTestFinished(() => proxy.stop());
    const db = open({ url: server().url.replace(server().address, proxy.address), poolSize: 3 });
    const numbers = Array.from({ length: 50 }, (_, n) => n);
    expect(column((await Promise.all(numbers.map((n) => db.query('SELECT ? AS n', [n])))).flat())).toEqual(numbers);
    await until('three connections', () => proxy.connections >= 3);
    expect(proxy.connections).toBe(3);
  });

  it('lets a script end that never closes it', async () => {
    const script = fileURLToPath(new URL('../support/child.ts', import.meta.url));
    const { stdout } = await promisify(execFile)(process.execPath, [
      '--import',
      'tsx',
      script,
      server().url,
      'SELECT 1 AS n',
    ]);
    expect(JSON.parse(stdout).rows).toEqual([{ n: 1 }]);
  });

  it.runIf(isPostgres && isInstalled('pgbouncer'))('works behind PgBouncer', async () => {
    const pooler = await startPgBouncer(server());
    onTestFinished(() => pooler.stop());
    const url = pooler.urlFor(await newUrl());
    await open({ url, preparedStatements: false, readOnly: true }).query('SELECT 1');
    const db = await withPages(open({ url, preparedStatements: false }));
    const read = (scope: Queryable) => scope.query('SELECT title FROM pages WHERE uid = ?', [1]);
    const results = await Promise.all([read(db), db.transaction(read), read(db), read(db)]);
    expect(column(results.flat())).toEqual(['Home', 'Home', 'Home', 'Home']);
  });
}
