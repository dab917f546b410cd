import type { Column } from '../schema/schema.js';

const CASTS = /(?:::[\w\s"]+(?:\([\d,\s]+\))?(?: with(?:out)? time zone)?)+$/i;
const NOW =
  /^[^']*\b(current_timestamp|localtimestamp|statement_timestamp|now\()|^(substr\()?(datetime|strftime)\(.*'now'|^date_trunc\('second'.*statement_timestamp/i;

/** A column's default in MySQL's terms: a constant's text, or else an expression. */
export function defaultOf(column: Column): { literal?: string; expression?: string } {
  let text = column.default?.trim();
  if (text === undefined || column.autoIncrement || column.generated) return {};
  for (let before; before !== text;) text = (before = text).replace(CASTS, '').replace(/^\((.*)\)$/s, '$1');
  if (/^null$/i.test(text)) return {};
  if (/^(true|false)$/i.test(text)) return { literal: /true/i.test(text) ? '1' : '0' };
  const hex = /^(?:x'|'\\x)([\da-f]*)'$/i.exec(text)?.[1];
  if (hex !== undefined && column.type.kind === 'binary') return { literal: Buffer.from(hex, 'hex').toString() };
  const literal = /^[-+]?[\d.]+(e[-+]?\d+)?$/i.test(text)
    ? text
    : /^'((?:[^']|'')*)'$/.exec(text)?.[1]?.replaceAll("''", "'");
  if (literal === '-infinity' && column.type.kind.startsWith('date')) {
    return { literal: column.type.kind === 'date' ? '0000-00-00' : '0000-00-00 00:00:00' };
  }
  if (literal !== undefined)
    return { literal: column.type.kind === 'decimal' ? padded(literal, column.type.scale) : literal };
  return { expression: NOW.test(text) ? 'CURRENT_TIMESTAMP' : column.default! };
}

function padded(digits: string, scale = 0): string {
  const [whole, fraction = ''] = digits.split('.');
  return scale > 0 && !/e/i.test(digits) ? `${whole || 0}.${fraction.padEnd(scale, '0')}` : digits;
}
