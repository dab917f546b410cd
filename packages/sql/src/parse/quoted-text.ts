const BACKSLASH = 92;
const BACKTICK = 96;
/** Appending pieces one by one would cost some 50 bytes for each, until the string is used. */
const PIECES_PER_JOIN = 4096;

/** `\%` and `\_` keep their backslash, for LIKE to see. */
const ESCAPES = new Map(
  Object.entries({ 0: '\0', b: '\b', n: '\n', r: '\r', t: '\t', Z: '\x1a', '%': '\\%', _: '\\_' }),
);

/** Reads the string or quoted name that opens at `start`. Returns undefined if it is never closed. */
export function readQuoted(sql: string, start: number): { value: string; end: number } | undefined {
  const quote = sql.charCodeAt(start);
  let value = '';
  const pieces: string[] = [];
  let from = start + 1;
  for (let at = from; at < sql.length; at++) {
    const code = sql.charCodeAt(at);
    if (code === quote) {
      if (sql.charCodeAt(at + 1) !== quote)
        return { value: value + pieces.join('') + sql.slice(from, at), end: at + 1 };
      pieces.push(sql.slice(from, ++at));
      from = at + 1;
    } else if (code === BACKSLASH && quote !== BACKTICK) {
      const escaped = sql.charAt(at + 1);
      pieces.push(sql.slice(from, at++), ESCAPES.get(escaped) ?? escaped);
      from = at + 1;
    }
    if (pieces.length >= PIECES_PER_JOIN) value += pieces.splice(0).join('');
  }
  return undefined;
}

export function bitsAsHex(bits: string): string {
  const padded = bits.padStart(Math.ceil(bits.length / 8) * 8, '0');
  return padded.replace(/.{4}/g, (nibble) => parseInt(nibble, 2).toString(16));
}
