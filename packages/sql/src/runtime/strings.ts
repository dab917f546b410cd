import type { Folding } from '../collation/collation.js';
import { collationOf, GENERAL } from '../collation/collations.js';
import { lowerCase, upperCase } from '../collation/letter-case.js';
import { strict, strictInteger, type SqliteFunction, type SqliteFunctions } from './sqlite-function.js';

/** MariaDB's default `max_allowed_packet`, past which a string function gives NULL. */
export const LARGEST_RESULT = 16 * 1024 * 1024;

const SURROGATE = /[\ud800-\udfff]/;
const QUOTED: Record<string, string> = { '\0': '\\0', '\x1a': '\\Z', "'": "\\'", '\\': '\\\\' };

function asLatin1(value: unknown): unknown {
  return Buffer.isBuffer(value) ? value.toString('latin1') : value;
}

/** Lets a function on text work on bytes too, each byte standing for one character. */
function bytewise(run: SqliteFunction): SqliteFunction {
  return (...args) => {
    if (!args.some((value) => Buffer.isBuffer(value))) return run(...args);
    const result = run(...(args.map(asLatin1) as never[]));
    return typeof result === 'string' ? Buffer.from(result, 'latin1') : result;
  };
}

export function characterCount(text: string): number {
  return SURROGATE.test(text) ? [...text].length : text.length;
}

/** `String.slice`, counting characters. */
function slice(text: string, start: number, end?: number): string {
  return SURROGATE.test(text) ? [...text].slice(start, end).join('') : text.slice(start, end);
}

function substring(text: string, position: number, length = Infinity): string {
  const start = position < 0 ? characterCount(text) + position : position - 1;
  return start < 0 || length <= 0 ? '' : slice(text, start, start + length);
}

function padding(join: (text: string, fill: string) => string): SqliteFunction {
  return strict((text: string, length: number, piece: string = ' ') => {
    const missing = length - characterCount(text);
    if (length < 0 || length > LARGEST_RESULT / 4 || (missing > 0 && piece === '')) return null;
    if (missing <= 0) return slice(text, 0, length);
    return join(text, slice(piece.repeat(Math.ceil(missing / characterCount(piece))), 0, missing));
  });
}

function trim(side: string, text: string, piece: string): string {
  let [start, end] = [0, text.length];
  if (piece === '') return text;
  while (side !== 'TRAILING' && text.startsWith(piece, start)) start += piece.length;
  while (side !== 'LEADING' && end - piece.length >= start && text.endsWith(piece, end)) end -= piece.length;
  return text.slice(start, end);
}

/** `collation` is 0 for none, 1 for the usual one, or else a name. */
function folded(text: string, collation: number | string, folding: Folding): string {
  if (collation === 0) return text;
  return (typeof collation === 'string' ? collationOf({ collation }) : GENERAL).fold(text, folding);
}

function locate(collation: number | string, needle: string, text: string, start: number = 1): number {
  if (start < 1 || start > characterCount(text) + 1) return 0;
  const rest = slice(text, start - 1);
  const searched = folded(rest, collation, 'search');
  const at = searched.indexOf(folded(needle, collation, 'search'));
  return at === -1 ? 0 : start + characterCount(searched.slice(0, at));
}

function findInSet(collation: number | string, member: string, list: string): number {
  if (list === '') return 0;
  return (
    folded(list, collation, 'whole')
      .split(',')
      .indexOf(folded(member, collation, 'whole')) + 1
  );
}

const onTextOrBytes: SqliteFunctions = {
  mysql_concat: strict((...parts: string[]) => parts.join('')),
  mysql_concat_ws: (separator: string | null, ...parts: (string | null)[]) =>
    separator === null ? null : parts.filter((part) => part !== null).join(separator),
  mysql_substring: strict(substring),
  mysql_left: strict((text: string, count: number) => substring(text, 1, count)),
  mysql_right: strict((text: string, count: number) => (count > 0 ? slice(text, -count) : '')),
  mysql_substring_index: strict((text: string, delimiter: string, count: number) => {
    if (delimiter === '') return '';
    const parts = text.split(delimiter);
    return (count < 0 ? parts.slice(count) : parts.slice(0, count)).join(delimiter);
  }),
  mysql_lpad: padding((text, fill) => fill + text),
  mysql_rpad: padding((text, fill) => text + fill),
  mysql_trim: strict(trim),
  mysql_repeat: strict((text: string, count: number) => {
    if (count <= 0 || text === '') return '';
    return Buffer.byteLength(text) * count > LARGEST_RESULT ? null : text.repeat(count);
  }),
  mysql_reverse: strict((text: string) => [...text].reverse().join('')),
  mysql_replace: strict((text: string, old: string, fresh: string) =>
    old === '' ? text : text.split(old).join(fresh),
  ),
  mysql_insert: strict((text: string, start: number, length: number, piece: string) => {
    if (start < 1 || start > characterCount(text)) return text;
    return slice(text, 0, start - 1) + piece + (length < 0 ? '' : slice(text, start - 1 + length));
  }),
  mysql_locate: strictInteger(locate),
  mysql_find_in_set: strictInteger(findInSet),
};

export const stringFunctions: SqliteFunctions = {
  ...Object.fromEntries(Object.entries(onTextOrBytes).map(([name, run]) => [name, bytewise(run)])),
  mysql_upper: strict(upperCase),
  mysql_lower: strict(lowerCase),
  mysql_quote: (text: string | null) =>
    text === null ? 'NULL' : `'${Array.from(text, (character) => QUOTED[character] ?? character).join('')}'`,
};
