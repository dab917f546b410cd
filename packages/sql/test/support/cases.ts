import { readdirSync, readFileSync } from 'node:fs';
import { parse } from '@unstale/sql';

export const fixture = (path) => new URL(`../fixtures/${path}`, import.meta.url);
export const linesOf = (path) => readFileSync(fixture(path), 'utf8').split('\n').filter(Boolean);

/** Each suite is a list of `{ id, sql, params?, then?, ordered }`. */
export function suites() {
  const files = readdirSync(fixture('statements')).filter((file) => file.endsWith('.sql'));
  return [
    { name: 'corpus', cases: linesOf('corpus/queries.jsonl').map((line) => JSON.parse(line)) },
    ...files.map((file) => ({ name: file.replace('.sql', ''), cases: readStatements(`statements/${file}`) })),
  ];
}

/** One statement a line. `-- params: […]` and `-- then: SELECT …` belong to the statement above them. */
function readStatements(path) {
  const cases = [];
  for (const line of linesOf(path)) {
    const [, field, value] = /^-- (params|then): (.*)/.exec(line) ?? [];
    if (field) cases.at(-1)[field] = field === 'params' ? JSON.parse(value) : value;
    else if (!line.startsWith('--')) cases.push({ id: String(cases.length + 1), sql: line });
  }
  return cases.map((each) => ({ ...each, ordered: isOrdered(each.then ?? each.sql) }));
}

function isOrdered(sql) {
  try {
    const { orderBy, groupBy } = parse(sql);
    return Boolean(orderBy ?? groupBy);
  } catch {
    return false;
  }
}

export const setUpStatements = () => [...linesOf('corpus/schema.sql'), ...linesOf('more-tables.sql')];

/** A result in a form that JSON keeps and that can be compared. Doubles count to twelve digits. */
export function comparable({ columns, rows, affectedRows }, ordered) {
  const plain = rows.map((row) =>
    row.map((value) => {
      if (typeof value === 'bigint') return { integer: String(value) };
      if (Buffer.isBuffer(value)) return { bytes: value.toString('hex') };
      return typeof value === 'number' && !Number.isInteger(value)
        ? Number(value.toPrecision(12))
        : value === 0
          ? 0
          : value;
    }),
  );
  if (!ordered) plain.sort((a, b) => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1));
  return affectedRows === undefined ? { columns, rows: plain } : { columns, rows: plain, affectedRows };
}
