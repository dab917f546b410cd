// PostgreSQL's text cannot hold a NUL, so a noncharacter stands in for it. One character for one keeps lengths, positions
// and LIKE right. This is a stored format: never change it.

const NUL_STAND_IN = '\ufdde';

/** Comes before either of these two characters where the text itself has one. */
const ESCAPE = '\ufddf';

const NEEDS_ESCAPING = /[\0\ufdde\ufddf]/g;
const ESCAPED = /\ufddf([\ufdde\ufddf])|\ufdde/g;

export function escapeNul(text: string): string {
  if (!text.includes('\0') && !isEscaped(text)) return text;
  return text.replace(NEEDS_ESCAPING, (found) => (found === '\0' ? NUL_STAND_IN : ESCAPE + found));
}

/** Undoes `escapeNul` on a value from PostgreSQL. */
export function restoreNul(value: unknown): unknown {
  return typeof value === 'string' && isEscaped(value)
    ? value.replace(ESCAPED, (_, own?: string) => own ?? '\0')
    : value;
}

/** PostgreSQL: the UTF-8 bytes of text, with a zero byte for each NUL. */
export function bytesWithNul(sql: string): string {
  const escaped = `encode(convert_to(${sql}, 'UTF8'), 'escape')`;
  return String.raw`decode(replace(${escaped}, E'\\357\\267\\236', E'\\000'), 'escape')`;
}

function isEscaped(text: string): boolean {
  return text.includes(NUL_STAND_IN) || text.includes(ESCAPE);
}
