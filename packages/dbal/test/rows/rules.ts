import assert from 'node:assert/strict';
import type { Database } from '@unstale/dbal';

export const RULE_MAPPING = { alias: { table: 't', columns: { label: 's' } } };

const SCHEMA = [
  `CREATE TABLE t (id INT AUTO_INCREMENT PRIMARY KEY, a TINYINT DEFAULT 7, s VARCHAR(3), n INT DEFAULT 0,
    g INT AS (n + 1) STORED, ts DATETIME(6) NULL ON UPDATE CURRENT_TIMESTAMP(6), KEY (a), KEY (s))`,
  `CREATE TABLE c (t_id INT NOT NULL, k INT NOT NULL, n INT, PRIMARY KEY (t_id, k),
    FOREIGN KEY (t_id) REFERENCES t (id) ON DELETE CASCADE)`,
  'CREATE TABLE p (s VARCHAR(9) COLLATE utf8mb4_unicode_ci, n INT, UNIQUE (s(2)))',
  'CREATE TABLE own (id INT PRIMARY KEY, a INT, n INT, KEY (a))',
  'INSERT INTO own VALUES (1, 1, 0)',
  'CREATE VIEW v AS SELECT id, n FROM t',
  "INSERT INTO t (a, s) VALUES (1, 'a'), (2, '01'), (3, '😀')",
  'INSERT INTO c VALUES (1, 1, 0), (2, 1, 0), (3, 1, 0)',
  "INSERT INTO p VALUES ('abc', 0)",
];

const count = (from: string) => `SELECT COUNT(*) AS c FROM ${from}`;
const raise = (id: number) => `UPDATE t SET n = n + 1 WHERE id = ${id}`;
const JOINED = 'SELECT SUM(t.n) AS c FROM t';

/** For each rule, a read and a write that changes its rows, which would miss each other without that rule. */
const RULES: [rule: string, read: string, write: string][] = [
  ['case, accents and spaces', "SELECT n FROM t WHERE s = 'A '", raise(1)],
  ['a number against text', 'SELECT n FROM t WHERE s = 1', raise(2)],
  ['digits as text', "SELECT n FROM t WHERE a = '02'", raise(2)],
  ['other text against a number', "SELECT n FROM t WHERE a = '2x'", raise(2)],
  ['a fraction that is rounded', count('t WHERE a = 9'), "INSERT INTO t (id, a, s) VALUES (10, :fraction, 'z')"],
  ['a value that is clamped', count('t WHERE a = 127'), "INSERT IGNORE INTO t (id, a, s) VALUES (11, 300, 'z')"],
  ['a generated id', count('t WHERE id = 12'), "INSERT INTO t (a, s) VALUES (8, 'z')"],
  ['a default', count('t WHERE a = 7'), "INSERT INTO t (id, s) VALUES (20, 'z')"],
  ['a Unicode collation', count("p WHERE s = 'ss'"), 'INSERT INTO p VALUES (:sharpS, 0)'],
  ['entering a key', count('t WHERE a = 4'), 'UPDATE t SET a = 4 WHERE id = 20'],
  ['leaving a key', count('t WHERE a = 4'), 'UPDATE t SET a = 5 WHERE id = 20'],
  ['a new value for the key in WHERE', count('t WHERE a = 6'), 'UPDATE t SET a = 6 WHERE a = 5'],
  ['an unknown key', 'SELECT n FROM t WHERE a = 1', 'UPDATE t SET n = n + 1 WHERE id < 2'],
  ['a pair', 'SELECT n FROM c WHERE t_id = 1 AND k = 1', 'UPDATE c SET n = 1 WHERE t_id = 1 AND k = 1'],
  ['a generated column', 'SELECT g FROM t WHERE id = 1', raise(1)],
  ['ON UPDATE', 'SELECT ts FROM t WHERE id = 3', raise(3)],
  [
    'an upsert',
    'SELECT n FROM t WHERE a = 1',
    "INSERT INTO t (id, a, s) VALUES (1, 9, 'z') ON DUPLICATE KEY UPDATE n = 50",
  ],
  ['a unique prefix', count("p WHERE s = 'abc'"), "REPLACE INTO p VALUES ('abd', 0)"],
  ['a view', 'SELECT n FROM v WHERE id = 1', raise(1)],
  ['a mapped name', "SELECT n FROM alias WHERE label = 'a'", raise(1)],
  ['ON of an outer join', `${JOINED} LEFT JOIN c ON c.t_id = t.id AND t.id = 2`, raise(1)],
  ["a subquery's condition", 'SELECT t.n, (SELECT COUNT(*) FROM c WHERE t.id = 2) AS c FROM t ORDER BY id', raise(1)],
  ['OR', `${JOINED} WHERE id = 2 OR a = 1`, raise(1)],
  ['NOT IN', `${JOINED} WHERE id NOT IN (2)`, raise(1)],
  ['another comparison', `${JOINED} WHERE id < 2`, raise(1)],
  ['a join across types', `${JOINED} JOIN c ON t.s = c.k WHERE c.k = '1'`, raise(2)],
  ['a column in ORDER BY', 'SELECT id, a FROM t ORDER BY n DESC, id LIMIT 1', 'UPDATE t SET n = 99 WHERE id = 2'],
  ['a trigger that changes an inserted row', count('own WHERE a = 5'), 'INSERT INTO own VALUES (2, 1, 0)'],
  ['a trigger that changes an updated row', 'SELECT a FROM own WHERE id = 1', 'UPDATE own SET n = 1 WHERE id = 1'],
  ['a trigger that writes another table', 'SELECT n FROM p', 'DELETE FROM own WHERE id = 1'],
  ['a cascade', count('c WHERE t_id = 3'), 'DELETE FROM t WHERE id = 3'],
];

const VALUES = { fraction: 9.2, sharpS: 'ß' };

/** SQLite's triggers cannot assign to NEW, so there they update the row afterwards. */
function triggers(engine: string): string[] {
  const ownRow = { sqlite: 'UPDATE own SET a = 5 WHERE id = NEW.id', mariadb: 'SET NEW.a = 5', postgres: 'NEW.a = 5' }[
    engine
  ];
  return ['INSERT', 'UPDATE', 'DELETE'].flatMap((event) => {
    const body = event === 'DELETE' ? 'UPDATE p SET n = n + 1' : ownRow;
    const time = event === 'DELETE' || engine === 'sqlite' ? 'AFTER' : 'BEFORE';
    const head = `CREATE TRIGGER on_${event} ${time} ${event} ON own FOR EACH ROW`;
    if (engine !== 'postgres') return `${head} BEGIN ${body}; END`;
    return [
      `CREATE FUNCTION on_${event}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN ${body}; RETURN NEW; END $$`,
      `${head} EXECUTE FUNCTION on_${event}()`,
    ];
  });
}

/** Gives the rules whose read is stale after their write. */
export async function brokenRules(db: Database, engine: string): Promise<string[]> {
  for (const sql of SCHEMA) await db.execute(sql);
  for (const sql of triggers(engine)) await db.native(sql);
  const broken = [];
  for (const [rule, read, write] of RULES) {
    const before = await db.query(read, [], { cache: true });
    await db.execute(write, Object.fromEntries(Object.entries(VALUES).filter(([name]) => write.includes(`:${name}`))));
    const truth = await db.query(read);
    assert.notDeepEqual(truth, before, `The write for "${rule}" changed nothing.`);
    if (JSON.stringify(await db.query(read, [], { cache: true })) !== JSON.stringify(truth)) broken.push(rule);
  }
  return broken;
}
