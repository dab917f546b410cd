import { LOWER_CASE_GROUPS, UPPER_CASE_GROUPS, WEIGHT_GROUPS } from './character-groups.js';
import { CharacterMap, isAscii, splitGroups } from './character-map.js';
import { share } from './share.js';

const WEIGHTS = new CharacterMap(splitGroups(WEIGHT_GROUPS));
const SAME_SIZE_WEIGHTS = new CharacterMap(splitGroups(WEIGHT_GROUPS).flatMap(splitBySize));
const UPPER_CASE = new CharacterMap(splitGroups(UPPER_CASE_GROUPS));
const LOWER_CASE = new CharacterMap(splitGroups(LOWER_CASE_GROUPS));

export const LOWER_CASE_BEYOND_ASCII = new CharacterMap(
  splitGroups(LOWER_CASE_GROUPS).filter((group) => !isAscii(group[0]!)),
);

/** All characters beyond the Basic Multilingual Plane weigh the same, so one emoji equals any other. */
const SUPPLEMENTARY = /[\u{10000}-\u{10ffff}]/gu;

/** Each character's weight under utf8mb4_general_ci, as one character. Trailing spaces are kept. */
export function foldText(text: string): string {
  return isAscii(text) ? text.toUpperCase() : WEIGHTS.apply(text).replace(SUPPLEMENTARY, '\ufffd');
}

/** The fold of LOCATE, under which characters must also be equally long in UTF-8: `é` finds `È`, but not `e`. */
export function foldForSearch(text: string): string {
  return isAscii(text) ? text.toUpperCase() : SAME_SIZE_WEIGHTS.apply(text).replace(SUPPLEMENTARY, '\ufffd');
}

export function upperCase(text: string): string {
  return isAscii(text) ? text.toUpperCase() : UPPER_CASE.apply(text);
}

export function lowerCase(text: string): string {
  return isAscii(text) ? text.toLowerCase() : LOWER_CASE.apply(text);
}

/**
 * `foldText` in immutable built-ins, collated as "C" whatever the database's locale. PostgreSQL stores an index's
 * expressions in one 8 KB row, of which this takes 5.5 KB: an index has room for it once.
 */
export function postgresFold(sql: string): string {
  return `(${mapped(sql, 'upper', (text) => WEIGHTS.postgres(withinPlane(text)))} COLLATE "C")`;
}

export function postgresFoldForSearch(sql: string): string {
  return `(${mapped(sql, 'upper', (text) => SAME_SIZE_WEIGHTS.postgres(withinPlane(text)))} COLLATE "C")`;
}

export function postgresUpperCase(sql: string): string {
  return mapped(sql, 'upper', (text) => UPPER_CASE.postgres(text));
}

export function postgresLowerCase(sql: string): string {
  return mapped(sql, 'lower', (text) => LOWER_CASE.postgres(text));
}

function mapped(sql: string, ascii: 'upper' | 'lower', otherwise: (text: string) => string): string {
  return share([sql], (value) => {
    const text = `${value} COLLATE "C"`;
    return `CASE WHEN octet_length(${value}) = length(${value}) THEN ${ascii}(${text}) ELSE ${otherwise(text)} END`;
  });
}

function withinPlane(sql: string): string {
  return String.raw`regexp_replace(${sql}, E'[\\U00010000-\\U0010FFFF]', chr(65533), 'g')`;
}

function splitBySize(group: string): string[] {
  return [1, 2, 3]
    .map((size) => [...group].filter((character) => Buffer.byteLength(character) === size).join(''))
    .filter((part) => part.length > 1);
}
