import { compile, mysqlViewReach, readNote, readStoredNote, withStarGuard } from '@unstale/sql';
import { describe, expect, test } from 'vitest';

const column = (name, kind) => ({ name, type: { kind }, mysqlType: kind, nativeType: kind, nullable: true });
const table = (name, ...columns) => ({ name, kind: 'table', columns, keys: [], foreignKeys: [], triggers: [] });
const schema = {
  tables: [
    table('shifts', column('id', 'integer'), column('starts', 'time')),
    table('events', column('id', 'integer'), column('starts', 'datetime')),
  ],
};

const TIME_QUERIES = [
  ['SELECT CAST(starts AS DATETIME) AS v FROM shifts', false],
  ['SELECT YEAR(SEC_TO_TIME(5)) AS v', false],
  ["SELECT DATE(TIME '10:00:00') AS v", false],
  ["SELECT DATE(CAST('10:00' AS TIME)) AS v", false],
  ['WITH c (a, b) AS (SELECT * FROM shifts) SELECT DATE(b) AS v FROM c', false],
  ['SELECT * FROM shifts UNION SELECT * FROM events', false],
  ['SELECT * FROM shifts', true],
  ["SELECT HOUR(starts) AS v FROM shifts WHERE starts > '08:00'", true],
  ['SELECT DATE(starts) AS v FROM events', true],
];

describe("a TIME that is taken as today's date", () => {
  test.each(TIME_QUERIES)('%s is repeatable: %s', (sql, repeatable) => {
    for (const dialect of ['mysql', 'sqlite', 'postgres'])
      expect(compile(sql, { dialect, schema }).repeatable, dialect).toBe(repeatable);
    expect(mysqlViewReach(sql, 'shop', schema).repeatable).toBe(repeatable);
    for (const dialect of ['sqlite', 'postgres']) {
      const note = readNote(compile(`CREATE VIEW v AS ${sql}`, { dialect, schema }).sql);
      expect(note.columns.length).toBeGreaterThan(0);
      expect(note.repeatable === true, dialect).toBe(repeatable);
    }
  });

  test('is found in a view as MySQL stores it', () => {
    const stored = (name) => `select ${name}(\`shop\`.\`shifts\`.\`starts\`) AS \`v\` from \`shop\`.\`shifts\``;
    expect(mysqlViewReach(stored('year'), 'shop', schema)).toEqual({ reads: ['shifts'], repeatable: false });
    expect(mysqlViewReach(stored('hour'), 'shop', schema)).toEqual({ reads: ['shifts'], repeatable: true });
    expect(mysqlViewReach(stored('hour'), 'other', schema)).toBeUndefined();
  });

  test('is found in a SQLite view whose note calls it repeatable', () => {
    const view = (value) =>
      `CREATE VIEW "v" /* unstale:1 {"columns":[{"kind":"date"}],"repeatable":true} */ ("v") AS SELECT ${value}`;
    expect(readStoredNote(view("date('now', 'start of day')")).repeatable).toBe(false);
    expect(readStoredNote(view("date('2024-01-01')")).repeatable).toBe(true);
  });
});

describe('the guard on an expanded *', () => {
  const GUARD = 'unstale_columns AS (SELECT EXISTS (SELECT * FROM "events" UNION ALL SELECT NULL,NULL))';
  const guarded = (sql) => withStarGuard(sql, compile(sql, { dialect: 'postgres', schema }), schema)?.sql;

  test.each([
    ['SELECT * /* all */ FROM events', `WITH ${GUARD} SELECT `],
    ['(WITH c AS (SELECT * FROM events) SELECT id FROM c) UNION SELECT 1', `WITH ${GUARD} SELECT `],
    ['(WITH c AS (SELECT * FROM events) SELECT id FROM c)', `WITH ${GUARD}, "c" AS (`],
    ['WITH RECURSIVE c AS (SELECT * FROM events) SELECT id FROM c', `WITH RECURSIVE ${GUARD}, "c" AS (`],
  ])('is the first CTE of %s', (sql, start) => {
    expect(guarded(sql).slice(0, start.length)).toBe(start);
  });

  test.each(['SELECT COUNT(*), id * 2 FROM events', "SELECT '*,' FROM events", 'EXPLAIN SELECT * FROM events'])(
    'is left out of %s',
    (sql) => expect(guarded(sql)).toBeUndefined(),
  );
});
