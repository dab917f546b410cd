import type { Queryable } from '@unstale/dbal';
import { expect, it } from 'vitest';
import { column, type Engine, failure, open, withPages } from '../support/engines.js';

export function describeSessionState({ name, newUrl }: Engine) {
  const isPostgres = name === 'postgres';
  const pages = async () => withPages(open({ url: await newUrl(), poolSize: 1 }));
  const SET_ZONE = isPostgres ? "SET TIME ZONE 'Asia/Tokyo'" : "SET time_zone = '+09:00'";
  const zoneOf = async (db: Queryable) => column(await db.native(isPostgres ? 'SHOW TIME ZONE' : 'SELECT @@time_zone'));

  it('refuses what would change the meaning of statements for other callers', async () => {
    const db = await pages();
    const own = isPostgres
      ? ['SET search_path = other', "SELECT ';'; set\nROLE someone", 'RESET ALL', 'DISCARD ALL']
      : ['LOCK TABLES pages READ', 'FLUSH TABLES WITH READ LOCK', 'USE mysql', '/*!40101 SET NAMES latin1 */'];
    const listed = isPostgres ? [] : ['SET @a = 1, @@SESSION.autocommit = 0'];
    for (const sql of [SET_ZONE, `/* first */ ${SET_ZONE}`, ...own, ...listed]) {
      expect((await failure(db.native(sql))).message, sql).toContain('a connection that others share');
    }
    expect((await failure(db.execute('SET foreign_key_checks = 0'))).code).toBe('SQL_UNSUPPORTED');
    expect((await db.insert('pages', { title: 'Still works' })).affectedRows).toBe(1);
  });

  it('lets native change a setting on which nothing relies', async () => {
    const db = await pages();
    await db.native(isPostgres ? "SET application_name = '; set role x'" : "SET @a = ', sql_mode = x'");
    expect(column(await db.native(isPostgres ? 'SHOW application_name' : 'SELECT @a'))[0]).toMatch(/ x$/);
  });

  it('ends the settings of a transaction with it', async () => {
    const db = await pages();
    const usual = await zoneOf(db);
    const [within, queued] = await Promise.all([
      db.transaction((tx) => tx.native(SET_ZONE).then(() => zoneOf(tx))),
      zoneOf(db),
    ]);
    expect(within).not.toEqual(usual);
    expect(queued).toEqual(usual);
  });

  it.runIf(!isPostgres)('replaces a connection on which a procedure turned autocommit off', async () => {
    const db = await pages();
    await db.native('CREATE PROCEDURE manual() BEGIN SET @a = 1; SET autocommit = 0; END');
    await db.execute('CALL manual()');
    expect(column(await db.native('SELECT @@autocommit'))).toEqual([1]);
  });

  it('refuses to connect if onConnect leaves autocommit mode', async () => {
    const db = open({ url: await newUrl(), onConnect: [isPostgres ? 'BEGIN' : 'SET autocommit = 0'] });
    expect((await failure(db.query('SELECT 1'))).message).toMatch(/autocommit.*"onConnect"/);
  });

  it('refuses a native value that cannot be sent, and keeps its transaction', async () => {
    const db = await pages();
    const circle: unknown[] = [];
    circle.push(circle);
    await db.transaction(async (tx) => {
      for (const value of [{ big: 1n }, [{ big: 1n }], circle]) {
        const error = await failure(tx.native(`SELECT ${isPostgres ? '$1::text' : '?'}`, [value]));
        expect([error.code, error.message]).toEqual(['INVALID_PARAMETER', expect.stringContaining('Parameter 1')]);
      }
    });
  });
}
