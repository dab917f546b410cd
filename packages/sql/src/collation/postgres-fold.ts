import { share } from '../fragments/share.js';
import type { HasUses } from '../fragments/uses.js';
import { LOWER_CASE, SAME_SIZE_WEIGHTS, UPPER_CASE, WEIGHTS } from './fold.js';

/**
 * `foldText` in immutable built-ins, collated as "C" whatever the database's locale. PostgreSQL stores an index's
 * expressions in one 8 KB row, of which this takes 5.5 KB: an index has room for it once.
 */
export function postgresFold(sql: string, source: HasUses = {}): string {
  return `(${mapped(source, sql, 'upper', (text) => WEIGHTS.postgres(replaceSupplementary(text)))} COLLATE "C")`;
}

export function postgresFoldForSearch(sql: string, source: HasUses = {}): string {
  return `(${mapped(source, sql, 'upper', (text) => SAME_SIZE_WEIGHTS.postgres(replaceSupplementary(text)))} COLLATE "C")`;
}

export function postgresUpperCase(sql: string, source: HasUses = {}): string {
  return mapped(source, sql, 'upper', (text) => UPPER_CASE.postgres(text));
}

export function postgresLowerCase(sql: string, source: HasUses = {}): string {
  return mapped(source, sql, 'lower', (text) => LOWER_CASE.postgres(text));
}

function mapped(source: HasUses, sql: string, ascii: 'upper' | 'lower', otherwise: (text: string) => string): string {
  return share(source, [sql], (value) => {
    const text = `${value} COLLATE "C"`;
    return `CASE WHEN octet_length(${value}) = length(${value}) THEN ${ascii}(${text}) ELSE ${otherwise(text)} END`;
  });
}

function replaceSupplementary(sql: string): string {
  return String.raw`regexp_replace(${sql}, E'[\\U00010000-\\U0010FFFF]', chr(65533), 'g')`;
}
