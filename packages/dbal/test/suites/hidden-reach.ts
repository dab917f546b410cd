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
const calling = (name: string, label = 'STABLE') =>
  `CREATE FUNCTION ${name} RETURNS INT ${label} LANGUAGE plpgsql AS $$ BEGIN RETURN bump(); END $$`;
/** A namesake of `items`, whose trigger writes the log. */
const AUDIT = [
  'CREATE SCHEMA audit; CREATE TABLE audit.items (id INT)',
  procedure('audited', 'INSERT INTO public.log VALUES (1)'),
  'CREATE TRIGGER audited AFTER INSERT ON audit.items FOR EACH ROW EXECUTE FUNCTION audited()',
];
const FAIL = 'CREATE TABLE fail (id INT)';

/** The engine's own statements, then a write that changes what the read gives without naming its table. */
type Case = [what: string, setUp: string[], write: string, read?: string];

const CASES: Record<Engine['name'], Case[]> = {
  sqlite: [
    [
      'a table named fail',
      [FAIL, `${ON_UPDATE} BEGIN INSERT OR FAIL INTO fail VALUES (1); END`],
      TOUCH,
      'SELECT * FROM fail',
    ],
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
    ['a namesake in another schema', [...AUDIT, ...firing('INSERT INTO audit.items VALUES (1)')], TOUCH],
    [
      "a trigger's own search path",
      [...AUDIT, ...firing('INSERT INTO items VALUES (1)'), 'ALTER FUNCTION logged SET search_path = audit'],
      TOUCH,
    ],
    [
      'a SET of the search path',
      [...AUDIT, ...firing('SET LOCAL search_path = audit; INSERT INTO items VALUES (1)')],
      TOUCH,
    ],
    [
      'set_config',
      [...AUDIT, ...firing("PERFORM set_config('search_path', 'audit', true); INSERT INTO items VALUES (1)")],
      TOUCH,
    ],
    ['DO', firing(`DO 'BEGIN ${ADD}; END'`), TOUCH],
    ['a query in a string', [BUMP, ...firing("PERFORM query_to_xml('SELECT bump()', true, true, '')")], TOUCH],
    ['a table named fail', [FAIL, ...firing('INSERT INTO fail VALUES (1)')], TOUCH, 'SELECT * FROM fail'],
    ['a CTE', firing(`WITH added AS (${ADD} RETURNING id) SELECT id INTO NEW.n FROM added`), TOUCH],
    ['an exception handler', firing(`BEGIN PERFORM 1 / 0; EXCEPTION WHEN OTHERS THEN ${ADD}; END`), TOUCH],
    ["a variable's default", [BUMP, ...firing('DECLARE r record := ROW(bump()); BEGIN END')], TOUCH],
    ['a STABLE function', [BUMP, calling('calm()'), ...firing('NEW.n := calm()')], TOUCH],
    [
      'a STABLE default',
      [BUMP, calling('calm()'), 'ALTER TABLE items ALTER n SET DEFAULT calm()'],
      'INSERT INTO items (id) VALUES (2)',
    ],
    [
      'a function in SQL',
      [`CREATE FUNCTION put() RETURNS void LANGUAGE sql AS '${ADD}'`, ...firing('PERFORM put()')],
      TOUCH,
    ],
    [
      'an atomic body',
      [`CREATE FUNCTION put() RETURNS void BEGIN ATOMIC ${ADD}; END`, ...firing('PERFORM put()')],
      TOUCH,
    ],
    ['a call without parentheses', [BUMP, calling('calm(items)'), ...firing('PERFORM i.calm FROM items i')], TOUCH],
    ['views', [BUMP, 'CREATE VIEW v AS SELECT bump(); CREATE VIEW w AS TABLE v', ...firing('PERFORM * FROM w')], TOUCH],
    [
      'an operator',
      [
        BUMP,
        calling('calm(int)'),
        'CREATE OPERATOR ### (FUNCTION = calm, RIGHTARG = int)',
        ...firing('PERFORM ### NEW.n'),
      ],
      TOUCH,
    ],
    [
      'a domain',
      [BUMP, 'CREATE DOMAIN counted AS INT CHECK (bump() = 1); ALTER TABLE items ALTER n TYPE counted'],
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

  it.runIf(name === 'postgres')('keeps other rows when it understands a trigger and all that it calls', async () => {
    const body = `DECLARE total INT := 0; r record; BEGIN
      FOR r IN SELECT * FROM items FOR UPDATE LOOP total = total + r.n; END LOOP;
      IF TG_OP = 'UPDATE' AND total > 0 THEN NEW.n := calm(); ELSE RAISE NOTICE 'DROP %', now(); END IF; END`;
    const { db } = await site([
      BUMP,
      calling('calm()'),
      ...firing(body),
      'ALTER FUNCTION logged SET search_path = public',
    ]);
    expect((await db.describe(TOUCH)).writes).toEqual(['items', 'log']);
  });

  it.runIf(name === 'postgres')('does not cache what depends on the clock or on another server', async () => {
    const { db } = await site([
      "CREATE VIEW moment AS SELECT ('now'::text)::timestamptz",
      "CREATE VIEW today AS SELECT ('today'::varchar)::date",
      'CREATE VIEW digits AS SELECT n::text::int FROM items',
      'CREATE FOREIGN DATA WRAPPER nothing; CREATE SERVER elsewhere FOREIGN DATA WRAPPER nothing',
      'CREATE TABLE parts (id INT) PARTITION BY LIST (id)',
      'CREATE TABLE middle PARTITION OF parts DEFAULT PARTITION BY LIST (id)',
      'CREATE SCHEMA far; CREATE FOREIGN TABLE far.leaf PARTITION OF middle DEFAULT SERVER elsewhere',
      'CREATE VIEW all_parts AS TABLE parts',
    ]);
    const cacheable = [];
    for (const table of ['moment', 'today', 'digits', 'parts', 'middle', 'all_parts']) {
      if ((await db.describe(`SELECT * FROM ${table}`)).cacheable) cacheable.push(table);
    }
    expect(cacheable).toEqual(['digits']);
  });

  it.runIf(name === 'postgres')('follows a schema that another process swaps in', async () => {
    const { db, url, caches } = await site([
      'CREATE SCHEMA next; CREATE TABLE next.items AS TABLE items; CREATE VIEW next.log AS SELECT id FROM next.items',
    ]);
    const other = openCached({ url, caches });
    await other.query(LOGGED, [], { cache: true });
    await db.native('ALTER SCHEMA public RENAME TO previous; ALTER SCHEMA next RENAME TO public');
    await other.query(LOGGED, [], { cache: true });
    await expectFollowed(other, () => db.execute('DELETE FROM items'));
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
