import { invalidParameter } from '../../errors.js';

const QUOTED = {
  withEscapes: /'[^'\\]*(?:\\[^][^'\\]*)*'|"[^"\\]*(?:\\[^][^"\\]*)*"/,
  plain: /'[^']*'|"[^"]*"/,
};
/** The server runs the text of a versioned comment, so that is no comment here. */
const OTHER_TOKENS = /`[^`]*`|\/\*(?!M?!)[^]*?\*\/|(?:--(?=\s)|#)[^\n]*|[\w$\u0080-\uffff]+|\?/;

/**
 * Writes the values into the text, for a statement that cannot be prepared. Each literal has the type that its
 * parameter would have had. mysql2's own `format` does not, and also replaces a `?` inside a string.
 */
export function withLiterals(sql: string, values: readonly unknown[], backslashEscapes: boolean): string {
  const tokens = new RegExp(`${QUOTED[backslashEscapes ? 'withEscapes' : 'plain'].source}|${OTHER_TOKENS.source}`, 'g');
  let count = 0;
  let inLimit = false;
  const text = sql.replace(tokens, (token) => {
    if (token !== '?') {
      if (/^[a-z]/i.test(token)) inLimit = /^(limit|offset)$/i.test(token);
      return token;
    }
    const value = values[count++];
    // LIMIT takes digits in a parameter, but not in a string literal.
    return ` ${inLimit && typeof value === 'string' && /^\d+$/.test(value) ? value : literal(value)} `;
  });
  if (count === values.length) return text;
  throw invalidParameter(`The statement has ${count} placeholders, but ${values.length} values were given.`);
}

function isInteger(value: unknown): value is number | bigint {
  return typeof value === 'bigint' || Number.isSafeInteger(value);
}

function literal(value: unknown): string {
  if (value === null || value === undefined) return 'NULL';
  if (isInteger(value)) return String(value);
  if (typeof value === 'number') {
    if (Number.isFinite(value)) return value.toExponential();
    throw invalidParameter(`MySQL has no value for ${value}.`);
  }
  if (Buffer.isBuffer(value)) return `_binary X'${value.toString('hex')}'`;
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  // Without backslashes, the literal reads the same in every SQL mode.
  return /[\\\0]/.test(text) ? `_utf8mb4 X'${Buffer.from(text).toString('hex')}'` : `'${text.split("'").join("''")}'`;
}
