import type { Random } from './random.js';

export const TABLES = ['t1', 't2', 't3'];
/** The columns that statements set. Every table also has `g`, which is generated, and `ts`, which updates set. */
export const COLUMNS = ['id', 'ref', 'a', 'b', 's', 'n'];

const ACTIONS = ['CASCADE', 'CASCADE', 'SET NULL'];
const INDEXES = ['KEY (a)', 'KEY (b)', 'KEY (s)', 'KEY (ref)', 'KEY (a, b)', 'KEY (s, a)', 'KEY (g)'];
const UNIQUE_KEYS = ['UNIQUE (s)', 'UNIQUE (a, b)', 'UNIQUE (ref, a)', 'UNIQUE (s(1))'];

/** Three small tables, each of which may refer to the one before it or to itself, with a view and perhaps a trigger. */
export function generateSchema(x: Random, engine: string) {
  const collations = ['', '', 'COLLATE utf8mb4_bin', ...(engine === 'mariadb' ? ['COLLATE utf8mb4_unicode_ci'] : [])];
  const collation = x.pick(collations);
  const tables = TABLES.map((table, at) => {
    const parent = x.chance(0.15) ? table : TABLES[at - 1];
    const actions = `ON DELETE ${x.pick(ACTIONS)} ON UPDATE ${x.pick(ACTIONS)}`;
    const parts = [
      `id INT NOT NULL ${x.pick(['AUTO_INCREMENT', 'AUTO_INCREMENT', ''])} PRIMARY KEY`,
      'ref INT',
      `a ${x.pick(['INT', 'TINYINT', 'TINYINT NOT NULL DEFAULT 2', 'BIGINT DEFAULT 1'])}`,
      `b ${x.pick(['INT', 'INT DEFAULT 3', 'INT NOT NULL DEFAULT 0', 'VARCHAR(4)'])}`,
      `s ${x.pick(['VARCHAR(3)', 'CHAR(3)'])} ${collation} ${x.pick(['', "DEFAULT 'a'"])}`,
      'n INT NOT NULL DEFAULT 0',
      'g INT AS (n + 1) STORED',
      'ts DATETIME(6) NULL ON UPDATE CURRENT_TIMESTAMP(6)',
      ...x.some(INDEXES, 0.55),
      ...x.some(UNIQUE_KEYS, 0.15),
      ...(parent && x.chance(0.6) ? [`FOREIGN KEY (ref) REFERENCES ${parent} (id) ${actions}`] : []),
    ];
    const storage = engine === 'mariadb' && at === 2 && x.chance(0.3) ? ' ENGINE = MyISAM' : '';
    return `CREATE TABLE ${table} (${parts.join(', ')})${storage}`;
  });
  return {
    statements: [...tables, 'CREATE VIEW v AS SELECT t1.id, t1.a, t2.n FROM t1 JOIN t2 ON t2.ref = t1.id'],
    native: x.chance(0.6) ? trigger(x, engine) : [],
  };
}

function trigger(x: Random, engine: string): string[] {
  const [table, event] = [x.pick(TABLES), x.pick(['INSERT', 'UPDATE'])];
  const changesOwnRow = x.chance(0.6);
  const other = `UPDATE ${x.pick(TABLES.filter((name) => name !== table))} SET n = n + 1 WHERE id = 1`;
  const own = engine === 'sqlite' ? `UPDATE ${table} SET a = NEW.n % 3 + 1 WHERE id = NEW.id` : 'NEW.a = NEW.n % 3 + 1';
  const time = changesOwnRow && engine !== 'sqlite' ? 'BEFORE' : 'AFTER';
  const head = `CREATE TRIGGER tr ${time} ${event} ON ${table} FOR EACH ROW`;
  const body = changesOwnRow ? own : other;
  if (engine === 'sqlite') return [`${head} BEGIN ${body}; END`];
  if (engine === 'mariadb') return [`${head} ${changesOwnRow ? 'SET ' : ''}${body}`];
  return [
    `CREATE FUNCTION tr() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN ${body}; RETURN NEW; END $$`,
    `${head} EXECUTE FUNCTION tr()`,
  ];
}
