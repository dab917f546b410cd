import { share } from '../fragments/share.js';
import type { HasUses } from '../fragments/uses.js';
import type { Collation, Folding } from './collation.js';
import { LOWER_CASE, UPPER_CASE } from './letter-case.js';

/**
 * `Collation.fold` in immutable built-ins, collated as "C" whatever the database's locale. PostgreSQL stores an index's
 * expressions in one 8 KB row, of which this takes 5.5 KB or more: an index has room for it once.
 */
export function postgresFold(collation: Collation, folding: Folding, sql: string, source: HasUses = {}): string {
  return `(${mapped(source, sql, 'upper', (text) => foldAny(collation, folding, text))} COLLATE "C")`;
}

/** The same result, without the fast path for ASCII. It names its operand once, so a long one still fits an index. */
export function postgresCompactFold(collation: Collation, sql: string): string {
  return foldAny(collation, 'whole', `${sql} COLLATE "C"`);
}

function foldAny(collation: Collation, folding: Folding, text: string): string {
  const { expansions = [], ignored } = collation.rules;
  const weights = collation
    .map(folding)
    .postgres(collation.mergesSupplementary(folding) ? replaceSupplementary(text) : text);
  if (folding !== 'whole') return weights;
  const expanded = expansions.reduce((inner, each) => `replace(${inner}, '${each[0]!}', '${each.slice(1)}')`, weights);
  return ignored ? `regexp_replace(${expanded}, '[${ignored}]', '', 'g')` : expanded;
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
