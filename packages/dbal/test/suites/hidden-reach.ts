import type { Database } from '@unstale/dbal';
import { ManualClock } from '@unstale/testing';
import { expect, it } from 'vitest';
import { column, type Engine, failure, gate, open, openCached, openCaches } from '../support/engines.js';

const LOGGED = 'SELECT COUNT(*) FROM log';
const TOUCH = 'UPDATE items SET n = n + 1';
const ADD = 'INSERT INTO log VALUES (1)';
const ON_UPDATE = 'CREATE TRIGGER logged AFTER UPDATE ON items FOR EACH ROW';
const BUMP = `CREATE FUNCTION bump() RETURNS INT LANGUAGE plpgsql AS $$ BEGIN ${ADD}; RETURN 1; END $$`;
const CHILDREN = [
  'CREATE TABLE children (id INT, FOREIGN KEY (id) REFERENCES items (id) ON DELETE CASCADE)',
  'INSERT INTO children VALUES (1)',
];

const procedure = (name: string, body: string) =>
  `CREATE FUNCTION ${name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN ${body}; RETURN NEW; END $$`;
const firing = (body: string) => [procedure('logged', body), `${ON_UPDATE} EXECUTE FUNCTION logged()`];

/** The engine's own statements, then a write that changes what the read gives without naming its table. */
type Case = [what: string, setUp: string[], write: string, read?: string];

const CASES: Record<Engine['name'], Case[]> = {
  sqlite: [
    ['a temporary trigger', [`${ON_UPDATE.replace('TRIGGER', 'TEMP TRIGGER')} BEGIN ${ADD}; END`], TOUCH],
    ['a temporary view', ['CREATE TEMP VIEW log AS SELECT id FROM items'], 'DELETE FROM items'],
    [
      'a key that replaces rows',
      [
        'CREATE TABLE parents (id INT PRIMARY KEY ON CONFLICT REPLACE)',
        'ALTER TABLE log ADD parent INT REFERENCES parents ON DELETE CASCADE',
        'INSERT INTO parents VALUES (1); INSERT INTO log VALUES (1, 1)',
      ],
      'INSERT INTO parents VALUES (1)',
    ],
  ],
  postgres: [
    ['a default', [BUMP, 'ALTER TABLE items ALTER n SET DEFAULT bump()'], 'INSERT INTO items (id) VALUES (2)'],
    ['a check', [BUMP, 'ALTER TABLE items ADD CHECK (bump() = 1)'], TOUCH],
    [
      "a trigger's condition",
      [BUMP, procedure('idle', 'NULL'), `${ON_UPDATE} WHEN (bump() = 1) EXECUTE FUNCTION idle()`],
      TOUCH,
    ],
    ['a call in brackets', [BUMP, ...firing('PERFORM ARRAY[bump()]')], TOUCH],
    ['a nested comment in brackets', firing(`PERFORM ARRAY[1 /* /* */ it's */]; ${ADD}; PERFORM 'a'`), TOUCH],
    ['a nested comment', firing(`/* /* */ it's */ ${ADD}; PERFORM 'a'`), TOUCH],
    [
      'a namesake in another schema',
      [
        'CREATE SCHEMA audit; CREATE TABLE audit.items (id INT)',
        procedure('audited', ADD),
        'CREATE TRIGGER audited AFTER INSERT ON audit.items FOR EACH ROW EXECUTE FUNCTION audited()',
        ...firing('INSERT INTO audit.items VALUES (1)'),
      ],
      TOUCH,
    ],
  ],
  mariadb: [
    ['ANALYZE', [ADD], 'ANALYZE DELETE FROM log'],
    [
      'a MERGE table',
      ['ALTER TABLE log ENGINE = MyISAM', 'CREATE TABLE logs (id INT) ENGINE = MERGE UNION = (log)'],
      ADD,
      'SELECT COUNT(*) FROM logs',
    ],
    [
      'tables whose names differ in case',
      [
        'CREATE TABLE Steps (id INT)',
        'CREATE TABLE steps (id INT)',
        `CREATE TRIGGER stepped AFTER INSERT ON Steps FOR EACH ROW ${ADD}`,
        `${ON_UPDATE} INSERT INTO Steps VALUES (1)`,
      ],
      TOUCH,
    ],
  ],
};

export function describeHiddenReach({ name, newUrl }: Engine) {
  async function site(setUp: string[] = []) {
    const [url, caches] = [await newUrl(), openCaches()];
    const db = openCached({ url, caches });
    const tables = ['CREATE TABLE items (id INT PRIMARY KEY, n INT)', 'CREATE TABLE log (id INT)'];
    for (const sql of [...tables, 'INSERT INTO items VALUES (1, 1)', ...setUp]) await db.native(sql);
    return { db, url, caches };
  }

  async function expectFollowed(db: Database, write: () => Promise<unknown>, read = LOGGED) {
    const before = await db.query(read, [], { cache: true });
    await write();
    const after = await db.query(read);
    expect(after).not.toEqual(before);
    expect(await db.query(read, [], { cache: true })).toEqual(after);
  }

  for (const [what, setUp, write, read] of CASES[name]) {
    it(`follows a write through ${what}`, async () => {
      const { db } = await site(setUp);
      await expectFollowed(db, () => db.execute(write), read);
    });
  }

  it('invalidates what was committed behind the back of a transaction that then rolls back', async () => {
    const { db } = await site();
    const transaction = () =>
      db.transaction(async (tx) => {
        await tx.execute(ADD);
        await tx.native(name === 'sqlite' ? 'COMMIT; BEGIN' : 'COMMIT AND CHAIN');
        throw new Error('undo');
      });
    await expectFollowed(db, () => failure(transaction()));
  });

  it('reaches a connection that only native statements name with invalidateTables', async () => {
    const { url, caches } = await site();
    const db = openCached({ caches, connections: { other: url } });
    const count = async () => column(await db.native(LOGGED, [], { connection: 'other', reads: ['log'], cache: true }));
    await count();
    await open({ url }).execute(ADD);
    await db.invalidateTables(['log']);
    expect(await count()).toEqual([1]);
  });

  it("does not cache a TIME that is taken as today's date", async () => {
    const { db } = await site();
    await db.execute('CREATE TABLE shifts (starts TIME)');
    await db.execute('CREATE VIEW days AS SELECT DATE(starts) AS day FROM shifts');
    await db.execute('CREATE VIEW hours AS SELECT HOUR(starts) AS hour FROM shifts');
    const cacheable = async (sql: string) => (await db.describe(sql)).cacheable;
    expect(await cacheable('SELECT CAST(starts AS DATETIME) FROM shifts')).toBe(false);
    expect(await cacheable('SELECT YEAR(SEC_TO_TIME(5))')).toBe(false);
    expect(await cacheable('SELECT * FROM days')).toBe(false);
    expect(await cacheable("SELECT starts FROM shifts WHERE starts > '10:00'")).toBe(true);
    expect(await cacheable('SELECT * FROM hours')).toBe(true);
  });

  it("shares no load between a transaction's own callback and other callers", async () => {
    const [{ url, caches }, clock, asked] = [await site(), new ManualClock(), gate()];
    const db = openCached({ url, caches, clock, poolSize: 1 });
    const read = () => db.query(LOGGED, [], { cache: true });
    await read();
    await db.execute(ADD);
    const stuck = failure(db.transaction(() => Promise.all([read(), setImmediate(asked.release)])));
    await asked.released;
    const bystander = read();
    await new Promise(setImmediate);
    await clock.advance(1);
    expect((await stuck).code).toBe('TRANSACTION_DEADLOCK');
    expect(column(await bystander)).toEqual([1]);
  });

  it.runIf(name === 'postgres')('assumes the worst of a native read of a view that calls a function', async () => {
    const { db } = await site([BUMP, 'CREATE VIEW bumping AS SELECT bump()']);
    await expectFollowed(db, () => db.native('SELECT * FROM bumping'));
  });

  it.runIf(name === 'postgres')("keeps other rows when a trigger spells out its table's schema", async () => {
    const { db } = await site(firing('INSERT INTO public.log VALUES (1)'));
    expect((await db.describe(TOUCH)).writes).toEqual(['items', 'log']);
  });

  it.runIf(name === 'mariadb')('follows what the writing user is not allowed to see', async () => {
    const { db, url, caches } = await site([
      ...CHILDREN,
      `${ON_UPDATE} ${ADD}`,
      'CREATE USER narrow, wide',
      'GRANT ALL ON items TO narrow',
      'GRANT SELECT, INSERT, UPDATE, DELETE ON * TO wide',
    ]);
    const [narrow, wide] = ['narrow', 'wide'].map((user) => openCached({ url: url.replace('root', user), caches }));
    await expectFollowed(db, () => narrow!.execute(TOUCH));
    await expectFollowed(db, () => wide!.execute(TOUCH));
    await expectFollowed(db, () => narrow!.execute('DELETE FROM items'), 'SELECT COUNT(*) FROM children');
    expect((await wide!.describe(ADD)).writes).toEqual(['log']);
  });

  it.runIf(name === 'mariadb')('follows a function that is created after the trigger that calls it', async () => {
    const { db, url, caches } = await site([`${ON_UPDATE} SET @unused = late()`]);
    const writer = openCached({ url, caches });
    await writer.execute(ADD);
    await db.native(`CREATE FUNCTION late() RETURNS INT BEGIN ${ADD}; RETURN 1; END`);
    await expectFollowed(db, () => writer.execute(TOUCH));
  });
}
