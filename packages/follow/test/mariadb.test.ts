import { isInstalled, startMariaDb, until } from '@unstale/testing';
import mysql from 'mysql2/promise';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { TITLE } from './support/any-engine.js';
import { describeAnyServer } from './support/any-server.js';
import { ITEMS, MARIADB_ARGS, openApp, openOutsider, passBound, PATIENT } from './support/harness.js';

describe.runIf(isInstalled('mariadb'))('MariaDB', () => {
  let server;
  beforeAll(async () => void (server = await startMariaDb({ args: MARIADB_ARGS })));
  afterAll(() => server?.stop());
  const start = describeAnyServer(
    () => server,
    (count) => `(SELECT seq AS n FROM seq_1_to_${count}) numbers`,
  );
  async function connect(url) {
    const connection = await mysql.createConnection({ uri: url, multipleStatements: true });
    onTestFinished(() => connection.end());
    return connection;
  }

  it('flushes again once a commit that waited for a replica shows', async () => {
    const { app, outside } = await start();
    await app.cached(TITLE, [1]);
    const release = () => server.command('SET GLOBAL rpl_semi_sync_master_enabled = OFF');
    onTestFinished(release);
    await server.command(
      "SET GLOBAL rpl_semi_sync_master_wait_point = 'AFTER_SYNC', rpl_semi_sync_master_timeout = 60000, rpl_semi_sync_master_enabled = ON",
    );
    const arrived = new Promise((resolve) => app.db.on('invalidation', resolve));
    const write = outside("UPDATE item SET title = 'new' WHERE id = 1");
    await arrived;
    expect(await app.cached(TITLE, [1])).toEqual([{ title: 'one' }]);
    await release();
    await write;
    await passBound();
    expect(await app.read(TITLE, [1])).toEqual([{ title: 'new' }]);
  });

  it.each([
    ['logs statements', "SET binlog_format = 'STATEMENT'; UPDATE item SET shelf = 20 WHERE id = 1"],
    ['logs only some columns', "SET binlog_row_image = 'MINIMAL'; UPDATE item SET shelf = 20 WHERE id = 1"],
    ['starts a new log file', 'FLUSH BINARY LOGS; UPDATE item SET shelf = 20 WHERE id = 1'],
    [
      'uses XA',
      "XA START 'x'; UPDATE item SET shelf = 20 WHERE id = 1; XA END 'x'; XA PREPARE 'x'; DO SLEEP(0.1); XA COMMIT 'x'",
    ],
    ['reorders the columns', 'ALTER TABLE item MODIFY views INT FIRST; UPDATE item SET shelf = 20 WHERE id = 1'],
    [
      'has hidden columns',
      'ALTER TABLE item ADD SYSTEM VERSIONING; DO SLEEP(0.2); UPDATE item SET shelf = 20 WHERE id = 1',
    ],
  ])('follows a writer that %s', async (_name, sql) => {
    const { app, url } = await start();
    const shelf = 'SELECT id FROM item WHERE shelf = 10';
    await app.cached(shelf);
    let isDone = false;
    const write = (await connect(url)).query(sql).finally(() => (isDone = true));
    await until('the write', () => app.read(shelf).then(() => isDone));
    await write;
    await app.caughtUp();
    expect(await app.read(shelf)).toEqual([{ id: 2 }]);
    expect(app.errors).toEqual([]);
  });

  it('ignores the rows and the DDL of other databases', async () => {
    const other = await server.createDatabase();
    const { app } = await start(PATIENT);
    await app.cached(TITLE, [1]);
    await openOutsider(other);
    await app.caughtUp();
    expect(await app.isHit(TITLE, [1])).toBe(true);
  });

  it('names the tables whose changes are not logged under their names', async () => {
    const [url, other] = [await server.createDatabase(), await server.createDatabase()];
    await openOutsider(other);
    await openOutsider(url, [
      `CREATE TABLE child (id INT, FOREIGN KEY (id) REFERENCES ${other.split('/').at(-1)}.item (id) ON DELETE CASCADE)`,
      'CREATE TABLE piece (id INT) ENGINE = MyISAM',
      'CREATE TABLE whole (id INT) ENGINE = MERGE UNION = (piece)',
    ]);
    const app = openApp(url);
    await app.cached('SELECT id FROM piece');
    expect(app.stats().unfollowed.map(({ table }) => table)).toEqual(['whole', 'child']);
    expect([await app.isHit('SELECT id FROM child'), await app.isHit('SELECT id FROM child')]).toEqual([false, false]);
  });

  it('gives the GRANT that an administrator must run, and begins once it was', async () => {
    await openOutsider(server.url, [...ITEMS, "CREATE USER app@'%'", "GRANT ALL ON test.* TO app@'%'"]);
    const app = openApp(server.url.replace('root@', 'app@'));
    await until('the error', () => app.errors.length > 0);
    expect(app.errors[0].code).toBe('FOLLOW_SETUP_NEEDED');
    expect([await app.isHit(TITLE, [1]), await app.isHit(TITLE, [1])]).toEqual([false, false]);
    await server.command(app.errors[0].message.match(/GRANT .*;/)[0]);
    await app.cached(TITLE, [1]);
  });

  it('gives the settings that the server lacks', async () => {
    const plain = await startMariaDb();
    onTestFinished(() => plain.stop());
    const app = openApp(plain.url);
    await until('the error', () => app.errors.length > 0);
    expect(app.errors[0].message).toMatch(/log_bin = binlog[^]*binlog_format = ROW/);
  });
});
