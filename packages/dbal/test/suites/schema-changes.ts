import { ManualClock } from '@unstale/testing';
import { expect, it } from 'vitest';
import { type Engine, failure, open, withPages } from '../support/engines.js';

const FIRST = 'SELECT * FROM pages WHERE uid = 1';

export function describeSchemaChanges({ name, newUrl }: Engine) {
  /** The clock stands still, so `db` never looks at the schema merely because time has passed. */
  async function two() {
    const [url, clock] = [await newUrl(), new ManualClock()];
    const other = await withPages(open({ url }));
    const db = open({ url, clock });
    await db.query(FIRST);
    return { db, other, clock };
  }

  it('retires statements after its own DDL, native too', async () => {
    const { db } = await two();
    await db.execute("ALTER TABLE pages ADD price DECIMAL(5,2) NOT NULL DEFAULT '1.5'");
    expect(await db.query(FIRST)).toEqual([{ uid: 1, pid: 0, title: 'Home', price: '1.50' }]);
    await db.native('ALTER TABLE pages DROP COLUMN pid');
    expect(await db.query(FIRST)).toEqual([{ uid: 1, title: 'Home', price: '1.50' }]);
  });

  it("recovers at once from someone else's new table, new column and dropped column", async () => {
    const { db, other } = await two();
    await other.execute('CREATE TABLE notes (id INT)');
    expect((await db.insert('notes', { id: 1 })).affectedRows).toBe(1);
    await other.execute('ALTER TABLE pages ADD views INT DEFAULT 4');
    expect(await db.query('SELECT views FROM pages WHERE uid = 1')).toEqual([{ views: 4 }]);
    expect(await db.query(FIRST)).toEqual([{ uid: 1, pid: 0, title: 'Home', views: 4 }]);
    await other.native('ALTER TABLE pages DROP COLUMN pid');
    expect(await db.query(FIRST)).toEqual([{ uid: 1, title: 'Home', views: 4 }]);
    await other.execute('DROP TABLE pages');
    expect((await failure(db.query(FIRST))).code).toBe('SQL_UNKNOWN_TABLE');
  });

  it.runIf(name !== 'sqlite')("shows someone else's new column under * at once", async () => {
    const { db, other } = await two();
    const queries = [FIRST, `WITH RECURSIVE one AS (${FIRST}) SELECT * FROM one`, `SELECT p.*, 1 FROM pages p LIMIT 1`];
    for (const [at, sql] of queries.entries()) {
      await db.query(sql);
      await other.native(`ALTER TABLE pages ADD extra_${at} INT`);
      expect((await db.query(sql))[0]).toHaveProperty(`extra_${at}`);
    }
  });

  it('notices a change that makes nothing fail', async () => {
    const { db, other, clock } = await two();
    await other.execute('ALTER TABLE pages MODIFY pid DECIMAL(5,1) NOT NULL');
    await other.execute('ALTER TABLE pages ADD views INT');
    await clock.advance(1);
    expect(await db.query(FIRST)).toEqual([{ uid: 1, pid: '0.0', title: 'Home', views: null }]);
  });

  it('gives the schema as it is now', async () => {
    const { db, other } = await two();
    await other.execute('CREATE TABLE notes (id INT)');
    expect((await db.schema()).tables.map((table) => table.name).sort()).toEqual(['notes', 'pages']);
  });

  it('rolls DDL back with its transaction, or refuses it there', async () => {
    const { db } = await two();
    const error = await failure(
      db.transaction(async (tx) => {
        await tx.delete('pages', { uid: 2 });
        await tx.execute('ALTER TABLE pages ADD views INT');
        expect((await tx.query(FIRST))[0]).toHaveProperty('views');
        throw Object.assign(new Error(), { code: 'UNDO' });
      }),
    );
    expect(error.code).toBe(name === 'mariadb' ? 'DDL_IN_TRANSACTION' : 'UNDO');
    expect(await db.query(FIRST)).toEqual([{ uid: 1, pid: 0, title: 'Home' }]);
    expect(await db.query('SELECT uid FROM pages')).toHaveLength(3);
  });
}
