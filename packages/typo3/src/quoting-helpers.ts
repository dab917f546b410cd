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
  /** Escapes a value for use inside a string literal, without adding the quotes. */
  quoteStr(value: FieldValue, _table?: string): string {
    return escapeText(value);
  }

  /** Returns a value as a quoted literal. `null` becomes `NULL` with `allowNull`, and `''` by default. */
  fullQuoteStr(value: FieldValue, _table?: string, allowNull = false): string {
    return quoteValue(value, allowNull);
  }

  /** Applies `fullQuoteStr` to each member of an array or object, except those that `noQuote` names. */
  fullQuoteArray<Values extends readonly FieldValue[] | Readonly<Record<string, FieldValue>>>(
    values: Values,
    _table?: string,
    noQuote: NoQuote = false,
    allowNull = false,
  ): Mapped<Values, string> {
    const raw = rawFields(noQuote);
    return mapValues(values, (value, key) => (raw.has(key) ? textOf(value) : quoteValue(value, allowNull)));
  }

  /** Escapes `%` and `_` for a LIKE pattern. It does not escape quotes, so use `quoteStr` as well. */
  escapeStrForLike(value: FieldValue, _table?: string): string {
    return escapeWildcards(value);
  }

  /** Converts each member of an array or object to an integer, as PHP's `(int)` does. */
  cleanIntArray<Values extends object>(values: Values): Mapped<Values, number> {
    return mapValues(values, toInteger);
  }

  /** Converts each item of a comma-separated list to an integer, which makes the list safe for `IN (…)`. */
  cleanIntList(list: FieldValue): string {
    return textOf(list).split(',').map(toInteger).join(',');
  }

  /**
   * Builds a condition that tests whether the comma-separated list in `field` holds `value`.
   *
   * @throws `INVALID_ARGUMENT` if `value` holds a comma.
   */
  listQuery(field: string, value: FieldValue, _table?: string): string {
    if (textOf(value).includes(',')) {
      throw new UnstaleError('INVALID_ARGUMENT', 'listQuery looks for one item, so its value cannot hold a comma.');
    }
    return `FIND_IN_SET(${quoteValue(value, false)},${field})`;
  }

  /**
   * Builds a condition that tests whether all the words (the default), or with `'OR'` any, occur in one of the fields.
   */
  searchQuery(words: readonly FieldValue[], fields: readonly string[], table: string, constraint = 'AND'): string {
    const groups = words.map((word) => {
      const pattern = escapeWildcards(escapeText(textOf(word).replaceAll('\\', '\\\\')));
      return fields.map((field) => `${table}.${field} LIKE '%${pattern}%'`).join(' OR ');
    });
    return `(${groups.join(constraint.toUpperCase() === 'OR' ? ') OR (' : ') AND (')})`;
  }

  /** Removes a leading `ORDER BY` from a clause. */
  stripOrderBy(clause: string): string {
    return clause.trim().replace(/^(?:ORDER\s*BY\b\s*)+/i, '');
  }

  /** Removes a leading `GROUP BY` from a clause. */
  stripGroupBy(clause: string): string {
    return clause.trim().replace(/^(?:GROUP\s*BY\b\s*)+/i, '');
  }

  /** Splits a condition from the GROUP BY, ORDER BY and LIMIT clauses that follow it. A missing part is `''`. */
  splitGroupOrderLimit(clause: string): TrailingClauses {
    return splitTrailingClauses(clause);
  }

  /** Returns the empty value and the PHP format of DATE and DATETIME columns, which are the same on every engine. */
  getDateTimeFormats(_table?: string): Record<
    'date' | 'datetime',
    {
      /** The value that stands for no date. */
      empty: string;
      /** The format, as PHP's `date()` takes it. */
      format: string;
    }
  > {
    return {
      date: { empty: '0000-00-00', format: 'Y-m-d' },
      datetime: { empty: '0000-00-00 00:00:00', format: 'Y-m-d H:i:s' },
    };
  }
}
