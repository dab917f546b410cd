import { bytesWithNul, escapeNul } from '../../coercion/escaped-nul.js';
import { share } from '../../fragments/share.js';
import { quoteText } from '../../fragments/syntax.js';
import type { ValueKind, ValueType } from '../../types/value-type.js';
import type { Engine } from './engine.js';

const TYPE_NAMES: Readonly<Record<Exclude<ValueKind, 'unknown'>, string>> = {
  null: 'text',
  boolean: 'bigint',
  integer: 'bigint',
  decimal: 'numeric',
  double: 'float8',
  text: 'text',
  binary: 'bytea',
  date: 'date',
  datetime: 'timestamp',
  time: 'interval',
};

/** A division keeps as many digits as its dividend has, so this gives it more than MySQL ever shows. */
const PRECISE = '::numeric(100, 30)';

function typed(sql: string, { kind }: ValueType): string {
  return kind === 'unknown' ? sql : `${sql}::${TYPE_NAMES[kind]}`;
}

function stringLiteral(given: string): string {
  const text = escapeNul(given);
  // An E string means the same whatever standard_conforming_strings says.
  return text.includes('\\') ? `E${quoteText(text).replaceAll('\\', '\\\\')}` : quoteText(text);
}

/** Built-in functions only, so that nothing has to be installed in the database. */
export const postgres: Engine = {
  name: 'postgres',
  traits: {
    staticTypes: true,
    decimalsAreDoubles: false,
    datesAreText: false,
    hugeIntegerLiterals: true,
    inexactTextIndexes: false,
    joinsByColumnsOnly: false,
    scansInKeyOrder: false,
    concurrentWriters: true,
    strictGrouping: true,
    aggregatesBySelectList: false,
    foldsConditionsEarly: false,
    checksScalarSubqueries: true,
    quantifiedComparisons: true,
    nullSafeRowSubqueries: false,
    intersectAll: true,
    severalRecursiveParts: false,
    cteHidesOwnTable: false,
    updateSeesOwnChanges: false,
    defaultInValues: true,
  },
  literals: {
    string: stringLiteral,

    bytes: (hex) => `decode('${hex}', 'hex')`,
    wholeDouble: (digits) => digits,
    character: (code) => `chr(${code})`,
  },
  casts: {
    typed,
    typedList: (sql, type) => `${typed(sql, type)}[]`,
    wideInteger: (sql) => `${sql}::bigint`,
    textAsBytes: bytesWithNul,
    bytesAsText: (sql) => `convert_from(${sql}, 'UTF8')`,
    withZeroBytes: (sql, count) => `${sql} || decode(repeat('00', ${count}), 'hex')`,
    conditionAsInteger: (predicate) => `CAST(${predicate} AS integer)`,
    signedAsUnsigned: (sql) => `((${sql} + 18446744073709551616) % 18446744073709551616)`,
    columnDefault: (sql, nativeType) => `CAST(${sql} AS ${nativeType})`,
  },
  arithmetic: {
    nullIfZero: (sql) => `NULLIF(${sql}, 0)`,
    quotient: ({ sql, type }, divisor) => `(${sql}${type.kind === 'double' ? '' : PRECISE} / ${divisor})`,
    wholeQuotient: ({ sql }, divisor) => `div(${sql}::numeric, ${divisor}::numeric)::bigint`,
    remainder: (dividend, divisor, { kind }) =>
      kind === 'decimal'
        ? `(${dividend} % ${divisor})`
        : `(${dividend}::text::numeric % ${divisor}::text::numeric)::float8`,
    xor: (left, right) => `(${left} # ${right})`,
    shift: (operator, bits, distance) =>
      share(distance, [distance.sql], (count) => {
        const places = `CASE WHEN ${count} NOT BETWEEN 0 AND 63 THEN 64 ELSE ${count}::integer END`;
        return `(${bits}::bit(64) ${operator} ${places})::bigint`;
      }),
    atLeastZero: (value) => share(value, [value.sql], (sql) => `CASE WHEN ${sql} < 0 THEN 0 ELSE ${sql} END`),
    clamp: (value, least, most) =>
      share(
        value,
        [value.sql],
        (sql) => `CASE WHEN ${sql} IS NOT NULL THEN GREATEST(LEAST(${sql}, ${most}), ${least}) END`,
      ),
  },
  comparisons: {
    nullSafeEquals: 'IS NOT DISTINCT FROM',
    // Some types, such as json, have no equality.
    differs: ({ sql, type }, given) =>
      type.kind === 'unknown' ? `${sql}::text IS DISTINCT FROM ${given}::text` : `${sql} IS DISTINCT FROM ${given}`,
    collatedKey: (sql) => `(${sql} COLLATE "C")`,
    positionFunction: 'strpos',
    patternOperator: 'LIKE',
    patternConversions: [],
    untypedLike: (operand, pattern) => `${operand}::text ILIKE ${pattern}`,
  },
  aggregates: {
    nameOf: (standardName) => standardName,
    concatFunction: 'string_agg',
    first: (call) => `((array_agg${call})[1])`,
    rowKey: (keys) => `ROW(${keys.join(', ')})::text`,
    averagedDecimal: (sql) => sql + PRECISE,
    integerSum: (sql) => `${sql}::numeric`,
  },
  clauses: {
    nullsLowest: (descending) => (descending ? ' NULLS LAST' : ' NULLS FIRST'),
    noLimit: 'ALL',
    joinWithoutCondition: ' ON TRUE',
    rowAddress: { name: 'ctid', nativeType: 'tid' },
    explicitIds: ' OVERRIDING SYSTEM VALUE',
  },
};
