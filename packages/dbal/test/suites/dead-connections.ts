import {
  isInstalled,
  ManualClock,
  startFaultProxy,
  startMariaDb,
  startPgBouncer,
  startPostgres,
  until,
} from '@unstale/testing';
import { expect, it, onTestFinished } from 'vitest';
import { column, type Engine, failure, open } from '../support/engines.js';

const COUNT = 'SELECT COUNT(*) FROM items';
const ADD = 'INSERT INTO items VALUES (1)';
/** Silence is measured by the socket, in real time. */
const TIMEOUT = 1;

export function describeDeadConnections({ name, newUrl, server }: Engine) {
  const isPostgres = name === 'postgres';
  const slow = (seconds) =>
    `SELECT 7 AS n FROM ${isPostgres ? `pg_sleep(${seconds})` : `(SELECT SLEEP(${seconds})) s`}`;

  async function behindProxy(options = {}, url?) {
    url ??= await newUrl();
    const upstream = { port: Number(new URL(url).port) };
    const [proxy, clock] = [await startFaultProxy(upstream), new ManualClock()];
    onTestFinished(() => proxy.stop());
    const db = open({ url: url.replace(`:${upstream.port}`, `:${proxy.port}`), clock, ...options });
    await db.execute('CREATE TABLE items (id INT)');
    await db.execute(ADD);
    // Nested, so that each needs a connection of its own.
    if (!options.timeout) await db.transaction(() => db.transaction(() => db.query(COUNT)));
    return { db, proxy, clock, upstream };
  }

  const WRITES = {
    execute: (db) => db.execute(ADD),
    native: (db) => db.native(ADD),
    script: (db) => db.executeScript(ADD),
    transaction: (db) => db.transaction((tx) => tx.execute(ADD)),
  };

  it.each(Object.keys(WRITES))('writes by %s after the server has forgotten an idle connection', async (way) => {
    const { db, proxy, clock } = await behindProxy();
    await clock.advance(0.5);
    proxy.onRequest = () => {
      proxy.onRequest = undefined;
      proxy.hold('requests', { openOnly: true });
      setImmediate(() => proxy.drop());
    };
    await WRITES[way](db);
    expect(column(await db.query(COUNT))).toEqual([2]);
  });

  it('writes and reads after idle connections have gone silent', async () => {
    const { db, proxy, clock } = await behindProxy({ timeout: TIMEOUT });
    await clock.advance(0.5);
    proxy.hold('requests', { openOnly: true });
    await db.execute(ADD);
    proxy.hold('replies', { openOnly: true });
    expect(column(await db.query(COUNT))).toEqual([2]);
  });

  it('gives up on a silent server, does not blame a transaction, and recovers', async () => {
    const { db, proxy, clock } = await behindProxy({ timeout: TIMEOUT, poolSize: 1 });
    proxy.hold('replies');
    const write = failure(db.execute(ADD));
    await until('the answer is held', () => proxy.heldBytes > 0);
    const waiter = failure(db.query(COUNT));
    await clock.advance(TIMEOUT);
    expect((await waiter).message).toContain('the server has stopped answering');
    expect((await write).code).toBe('CONNECTION_LOST');
    proxy.release();
    expect(column(await db.query(COUNT))).toEqual([2]);
  });

  it('lets a slow statement finish, also when the server refuses further connections', async () => {
    const { db, proxy } = await behindProxy({ timeout: TIMEOUT });
    await server().command(
      isPostgres
        ? 'CREATE USER single CONNECTION LIMIT 1'
        : 'CREATE USER single WITH MAX_USER_CONNECTIONS 1; GRANT SELECT ON test.* TO single',
    );
    const single = open({
      url: server().url.replace(/\/\/\w+@/, '//single@'),
      timeout: TIMEOUT,
      clock: new ManualClock(),
    });
    const before = proxy.connections;
    // In a transaction a read is not retried.
    const results = await Promise.all([db, single].map((on) => on.transaction((tx) => tx.native(slow(3 * TIMEOUT)))));
    expect(column(results.flat())).toEqual([7, 7]);
    expect(proxy.connections).toBeGreaterThan(before);
  });

  it.runIf(isPostgres && isInstalled('pgbouncer')).each([1, 5])(
    'tells slow from silent behind a PgBouncer with %i connections',
    async (poolSize) => {
      const pooler = await startPgBouncer(server(), { poolSize });
      onTestFinished(() => pooler.stop());
      const options = { timeout: TIMEOUT, preparedStatements: false };
      const { db, proxy } = await behindProxy(options, pooler.urlFor(await newUrl()));
      expect(column(await db.transaction((tx) => tx.native(slow(3.5 * TIMEOUT))))).toEqual([7]);
      proxy.hold('replies', { openOnly: true });
      expect(column(await db.query(COUNT))).toEqual([1]);
    },
  );

  it('closes what has been idle for 30 seconds', async () => {
    const { db, proxy, clock } = await behindProxy();
    await clock.advance(20);
    await db.query(COUNT);
    await clock.advance(20);
    await until('one connection', () => proxy.openConnections <= 1);
    await db.query(COUNT);
    expect(proxy.connections).toBe(3);
    await clock.advance(30);
    await until('no connection', () => proxy.openConnections === 0);
    expect(column(await db.query(COUNT))).toEqual([1]);
  });

  it('moves to the new primary after a failover', async () => {
    const standby = await (isPostgres ? startPostgres() : startMariaDb());
    onTestFinished(() => Promise.all([standby.stop(), setReadOnly(server(), 'off')]));
    const servers = [server(), standby];
    // MariaDB lets a superuser write to a read-only server.
    for (const each of servers)
      await each.command(`CREATE USER app${isPostgres ? ' SUPERUSER' : '; GRANT ALL ON test.* TO app'}`);
    await servers[1].command('CREATE TABLE items (id INT)');
    const { db, clock, upstream } = await behindProxy({}, servers[0].url.replace(/\/\/\w+@/, '//app@'));
    async function setReadOnly(on, value) {
      if (!isPostgres) return on.command(`SET GLOBAL read_only = ${value}`);
      await on.command(`ALTER SYSTEM SET default_transaction_read_only = ${value}`);
      await on.command('SELECT pg_reload_conf()');
      await until('the reload', async () => (await on.command('SHOW default_transaction_read_only')) === value);
    }
    async function failOver() {
      await setReadOnly(servers[0], 'on');
      await setReadOnly(servers[1], 'off');
      upstream.port = servers.reverse()[0].port;
    }

    await failOver();
    await Promise.all([db.execute(ADD), db.execute(ADD), db.native(ADD)]);
    expect(await servers[0].command(COUNT)).toBe('3');

    await failOver();
    expect((await failure(WRITES.transaction(db))).code).toBe('READ_ONLY');
    await WRITES.transaction(db);
    expect(await servers[0].command(COUNT)).toBe('2');

    if (isPostgres) return;
    await failOver();
    await clock.advance(2);
    expect(column(await db.query(COUNT))).toEqual([3]);
  });
}
