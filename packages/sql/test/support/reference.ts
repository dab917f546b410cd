import mysql from 'mysql2/promise';
import { comparable, setUpStatements } from './cases.js';

const PARAMETER = /'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`[^`]*`|\/\*.*?\*\/|(?:-- |#).*|(\?|:\w+)/g;

/** MariaDB through its bare client, with no Unstale in between. */
export async function openReference(url) {
  const connection = await mysql.createConnection({
    uri: url,
    charset: 'utf8mb4_general_ci',
    dateStrings: true,
    supportBigNumbers: true,
    jsonStrings: true,
    typeCast(field, next) {
      const value = next();
      return field.type === 'LONGLONG' && typeof value === 'string' ? asInteger(value) : value;
    },
  });
  await connection.query("SET time_zone = '+00:00'");
  for (const sql of setUpStatements()) await connection.query(sql);

  async function select(sql) {
    const [rows, fields] = await connection.query({ sql, rowsAsArray: true });
    return fields ? { columns: fields.map(({ name }) => name), rows } : { affectedRows: rows.affectedRows };
  }

  return {
    close: () => connection.end(),
    async run({ sql, params, then, ordered }) {
      if (!then) return comparable(await select(withValues(sql, params)), ordered);
      await connection.query('BEGIN');
      try {
        const { affectedRows } = await select(withValues(sql, params));
        return comparable({ ...(await select(then)), affectedRows }, ordered);
      } finally {
        await connection.query('ROLLBACK');
        const table = insertedTable(sql);
        if (table) await connection.query(`ALTER TABLE ${table} AUTO_INCREMENT = 1`);
      }
    },
  };
}

export const insertedTable = (sql) => /^(?:INSERT|REPLACE)(?: IGNORE| LOW_PRIORITY| INTO)* `?(\w+)/i.exec(sql)?.[1];

const asInteger = (digits) => (Number.isSafeInteger(Number(digits)) ? Number(digits) : BigInt(digits));

/** A number with a fraction is a double, as when it is bound. */
function withValues(sql, params) {
  let position = 0;
  const literal = (value) => {
    if (Array.isArray(value)) return value.length > 0 ? value.map(literal).join(', ') : 'SELECT 1 FROM DUAL WHERE 0';
    return typeof value === 'number' && !Number.isInteger(value) ? value.toExponential() : mysql.escape(value);
  };
  return sql.replace(PARAMETER, (text, name) =>
    name && params ? literal(params[name === '?' ? position++ : name.slice(1)]) : text,
  );
}
