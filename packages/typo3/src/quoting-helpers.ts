import { UnstaleError } from '@unstale/core';
import { splitTrailingClauses, type TrailingClauses } from './sql/clauses.js';
import {
  escapeText,
  escapeWildcards,
  type FieldValue,
  type NoQuote,
  quoteValue,
  rawFields,
  textOf,
  toInteger,
} from './sql/quoting.js';

/** The same keys, or the same length, with other values. */
type Mapped<Collection, Value> = { -readonly [Key in keyof Collection]: Value };

function mapValues<Collection extends object, Value>(
  collection: Collection,
  convert: (value: FieldValue, key: string) => Value,
): Mapped<Collection, Value> {
  const entries = Object.entries(collection).map(([key, value]) => [key, convert(value as FieldValue, key)] as const);
  const mapped = Array.isArray(collection) ? entries.map(([, value]) => value) : Object.fromEntries(entries);
  return mapped as Mapped<Collection, Value>;
}

/** Literals and clause fragments. They are alike for every engine, so the `table` arguments have no effect on quoting. */
export class QuotingHelpers {
  quoteStr(value: FieldValue, _table?: string): string {
    return escapeText(value);
  }

  fullQuoteStr(value: FieldValue, _table?: string, allowNull = false): string {
    return quoteValue(value, allowNull);
  }

  fullQuoteArray<Values extends readonly FieldValue[] | Readonly<Record<string, FieldValue>>>(
    values: Values,
    _table?: string,
    noQuote: NoQuote = false,
    allowNull = false,
  ): Mapped<Values, string> {
    const raw = rawFields(noQuote);
    return mapValues(values, (value, key) => (raw.has(key) ? textOf(value) : quoteValue(value, allowNull)));
  }

  /** Escapes `%` and `_` only. Quote the result as well. */
  escapeStrForLike(value: FieldValue, _table?: string): string {
    return escapeWildcards(value);
  }

  cleanIntArray<Values extends object>(values: Values): Mapped<Values, number> {
    return mapValues(values, toInteger);
  }

  cleanIntList(list: FieldValue): string {
    return textOf(list).split(',').map(toInteger).join(',');
  }

  /** Tests whether the comma list in `field` holds `value`. */
  listQuery(field: string, value: FieldValue, _table?: string): string {
    if (textOf(value).includes(',')) {
      throw new UnstaleError('INVALID_ARGUMENT', 'listQuery looks for one item, so its value cannot hold a comma.');
    }
    return `FIND_IN_SET(${quoteValue(value, false)},${field})`;
  }

  /** Tests whether all of the words, or with `'OR'` any, occur in one of the fields. */
  searchQuery(words: readonly FieldValue[], fields: readonly string[], table: string, constraint = 'AND'): string {
    const groups = words.map((word) => {
      const pattern = escapeWildcards(escapeText(textOf(word).replaceAll('\\', '\\\\')));
      return fields.map((field) => `${table}.${field} LIKE '%${pattern}%'`).join(' OR ');
    });
    return `(${groups.join(constraint.toUpperCase() === 'OR' ? ') OR (' : ') AND (')})`;
  }

  stripOrderBy(clause: string): string {
    return clause.trim().replace(/^(?:ORDER\s*BY\b\s*)+/i, '');
  }

  stripGroupBy(clause: string): string {
    return clause.trim().replace(/^(?:GROUP\s*BY\b\s*)+/i, '');
  }

  splitGroupOrderLimit(clause: string): TrailingClauses {
    return splitTrailingClauses(clause);
  }

  getDateTimeFormats(_table?: string): Record<'date' | 'datetime', { empty: string; format: string }> {
    return {
      date: { empty: '0000-00-00', format: 'Y-m-d' },
      datetime: { empty: '0000-00-00 00:00:00', format: 'Y-m-d H:i:s' },
    };
  }
}
