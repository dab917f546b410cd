import { COLUMNS, TABLES } from './generated-schema.js';
import type { Random } from './random.js';

export interface Call {
  sql: string;
  params: Record<string, unknown>;
}

/** `alias` is another name of t2, and `label` of its column `s`. */
export const MAPPING = { alias: { table: 't2', columns: { label: 's' } } };

// Few values, so that statements meet. The odd ones equal a usual one, or become one when they are stored.
const NUMBERS = [1, 2, 3, 1, 2, 3, 4];
const ODD_NUMBERS = ['1', '02', '2.0', ' 3', '1x', 2n, true, 2.4, 0, 127, 300, null];
const TEXTS = ['a', 'A', 'b', 'ss', 'a ', 'abc'];
const ODD_TEXTS = ['á', 'ß', 's', 'abcde', '1', '01', 1, 0, '', '😀', '😎', null];
const KEYS = ['id', 'id', 'ref', 'a', 'b', 's'];

/** Builds one statement, collecting its parameters. */
function builder(x: Random) {
  const params: Call['params'] = {};
  const bind = (value: unknown) => {
    const name = `p${Object.keys(params).length}`;
    params[name] = value;
    return `:${name}`;
  };
  const raw = (column: string) => {
    if (column.endsWith('s')) return x.pick(x.chance(0.75) ? TEXTS : ODD_TEXTS);
    return x.pick<unknown>(x.chance(0.8) ? NUMBERS : ODD_NUMBERS);
  };
  const value = (column: string) => {
    const given = raw(column);
    return x.chance(0.6) ? bind(given) : typeof given === 'string' ? `'${given}'` : String(given);
  };
  /** Conditions that are keys, and conditions that only look like one. */
  const where = (prefix = ''): string => {
    const [k, other] = [prefix + x.pick([...KEYS, 'g']), prefix + x.pick(KEYS)];
    return x.pick([
      ...Array<() => string>(6).fill(() => `${k} = ${value(k)}`),
      () => `${value(k)} = ${k}`,
      () => `${k} IN (${value(k)}, ${value(k)})`,
      () => `${k} IN (${bind([raw(k), raw(k)])})`,
      () => `${k} = ${value(k)} AND ${other} = ${value(other)}`,
      () => `${prefix}a = ${value('a')} AND ${prefix}b = ${value('b')}`,
      () => `(${prefix}a, ${prefix}b) IN ((${value('a')}, ${value('b')}), (${value('a')}, ${value('b')}))`,
      () => `(${k} = ${value(k)} OR ${k} = ${value(k)})`,
      () => `(${k} = ${value(k)} OR ${other} = ${value(other)})`,
      () => `(${k} = ${value(k)} ${x.pick(['XOR', 'OR'])} ${prefix}n > 1)`,
      () => x.pick([`NOT (${k} = 1)`, `${k} NOT IN (1, 2)`, `${k} <=> NULL`, `${k} > 1`, `${k} IN (1, ${other})`]),
    ])();
  };
  return { params, value, where };
}

export function generateRead(x: Random): Call {
  const { params, value, where } = builder(x);
  const [t, u] = [x.pick(TABLES), x.pick(TABLES)];
  const column = () => x.pick([...COLUMNS, 'n', 'n', 'g', 'ts']);
  const link = () => x.pick(['q.ref = p.id', 'q.a = p.a', 'q.s = p.s', 'q.b = p.a', 'q.id = p.ref', 'q.b = p.b']);
  const both = () => `SELECT p.${column()} AS c1, q.${column()} AS c2 FROM`;
  const join = () => x.pick(['JOIN', 'LEFT JOIN', 'RIGHT JOIN']);
  const either = () => where(x.pick(['p.', 'q.']));
  const sql = x.pick([
    ...Array<() => string>(5).fill(() => `SELECT ${x.pick([column(), column(), '*'])} FROM ${t} WHERE ${where()}`),
    () => `SELECT COUNT(*) AS c FROM ${t} WHERE ${where()}`,
    () => `SELECT id FROM ${t} WHERE ${where()} ORDER BY ${column()} DESC, id LIMIT 1`,
    () => `SELECT SUM(n) AS c FROM ${t} GROUP BY a HAVING MAX(${column()}) > 1`,
    () => `${both()} ${t} p ${join()} ${u} q ON ${link()} WHERE ${either()}`,
    () => `${both()} ${t} p ${join()} ${u} q ON ${link()} AND ${either()}`,
    () => `${both()} ${t} p ${join()} ${u} q ON ${link()} AND ${either()}`,
    () => `${both()} ${t} p ${join()} ${u} q ON q.a = p.a WHERE ${x.pick(['p', 'q'])}.a = ${value('a')}`,
    () => `${both()} ${t} p JOIN ${u} q ON q.b = p.a WHERE p.a = ${x.pick(["'1'", "'2'"])}`,
    () => `${both()} ${t} p, ${u} q WHERE ${link()} AND ${either()}`,
    () => `${both()} ${t} p ${join()} ${u} q USING (a) WHERE ${x.pick([either, () => `a = ${value('a')}`])()}`,
    () =>
      `SELECT p.id FROM ${t} p WHERE ${x.pick(['', 'NOT'])} EXISTS (SELECT 1 FROM ${u} q WHERE ${link()} AND ${either()})`,
    () => `SELECT (SELECT SUM(q.n) FROM ${u} q WHERE ${link()}) AS c, p.id FROM ${t} p WHERE ${where('p.')}`,
    () => `SELECT (SELECT COUNT(*) FROM ${u} q WHERE ${where('p.')}) AS c, p.n FROM ${t} p`,
    () => `SELECT n FROM ${t} WHERE id ${x.pick(['IN', 'NOT IN'])} (SELECT ref FROM ${u} WHERE ${where()})`,
    () => `SELECT n FROM (SELECT * FROM ${t} ORDER BY n, id LIMIT 2) d WHERE ${where()}`,
    () => `WITH ${u} AS (SELECT id, n FROM t1 WHERE ${where()}) SELECT n FROM ${u}`,
    () => `SELECT n FROM ${t} WHERE ${where()} UNION ALL SELECT id FROM ${u} WHERE ${where()}`,
    () => `SELECT n FROM v WHERE id = ${value('id')}`,
    () => `SELECT n FROM alias WHERE label = ${value('s')}`,
  ])();
  return { sql, params };
}

export function generateWrite(x: Random, kind?: 'insert'): Call {
  const { params, value, where } = builder(x);
  const [t, u] = [x.pick(TABLES), x.pick(TABLES)];
  const ignore = x.chance(0.25) ? 'IGNORE' : '';
  const rows = () => {
    const columns = ['n', ...x.some(COLUMNS.slice(0, -1), 0.7)];
    return `${t} (${columns}) VALUES ${x.times(2, () => `(${columns.map(value)})`)}`;
  };
  const set = (prefix = '') => {
    const assign = () => {
      const column = prefix + x.pick([...COLUMNS, 'n', 'n', 'a']);
      return `${column} = ${x.chance(0.6) ? value(column) : `(${prefix}n + ${prefix}id) % 4 + 1`}`;
    };
    return x.times(2, assign).join();
  };
  const insert = () => `INSERT ${ignore} INTO ${rows()}`;
  const statements = [
    ...Array<() => string>(4).fill(insert),
    ...Array<() => string>(6).fill(() => `UPDATE ${ignore} ${t} SET ${set()} WHERE ${where()}`),
    () => `UPDATE ${t} SET ${set()} WHERE id = ${value('id')}`,
    () => `UPDATE ${t} SET n = n + 1 WHERE id = ${value('id')}`,
    () => `UPDATE ${t} SET ${set()} WHERE ${where()} ORDER BY id LIMIT 1`,
    () => `UPDATE ${t} p JOIN ${u} q ON q.id = p.ref SET ${set('p.')} WHERE ${where(x.pick(['p.', 'q.']))}`,
    () => `UPDATE t1 p JOIN t2 q ON q.ref = p.id SET p.n = p.n + 1, q.n = q.n + 1 WHERE ${where('p.')}`,
    () => `UPDATE alias SET label = ${value('s')} WHERE id = ${value('id')}`,
    () => `DELETE FROM ${t} WHERE ${where()}`,
    () => `DELETE FROM ${t} WHERE id = ${value('id')} ${x.pick(['', 'RETURNING n'])}`,
    () => `DELETE ${x.pick(['p', 'q'])} FROM t1 p JOIN t3 q ON q.a = p.a WHERE ${where('p.')}`,
    () => `REPLACE INTO ${rows()}`,
    () => `REPLACE INTO ${rows()}`,
    () => `INSERT INTO ${rows()} ON DUPLICATE KEY UPDATE ${set()}`,
    () => `INSERT INTO ${rows()} ON DUPLICATE KEY UPDATE n = n + 1`,
    () => `INSERT IGNORE INTO ${t} (id, a, s) SELECT id % 4 + 1, a, s FROM ${u} WHERE ${where()} ORDER BY id`,
  ];
  return { sql: (kind ? insert : x.pick(statements))(), params };
}
