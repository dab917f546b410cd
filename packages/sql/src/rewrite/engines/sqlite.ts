import { quoteText } from '../../fragments/syntax.js';
import type { Engine } from './engine.js';

const unchanged = (sql: string): string => sql;
const textFromBytes = (text: string): string => `CAST(x'${Buffer.from(text).toString('hex')}' AS TEXT)`;
const quotient = (dividend: string, divisor: string): string => `(CAST(${dividend} AS REAL) / ${divisor})`;

/** The functions named `unstale_…` are JavaScript, from `runtime/`. */
export const sqlite: Engine = {
  name: 'sqlite',
  traits: {
    staticTypes: false,
    decimalsAreDoubles: true,
    datesAreText: true,
    hugeIntegerLiterals: false,
    inexactTextIndexes: true,
    joinsByColumnsOnly: true,
    scansInKeyOrder: true,
    concurrentWriters: false,
    strictGrouping: false,
    aggregatesBySelectList: true,
    foldsConditionsEarly: true,
    checksScalarSubqueries: false,
    quantifiedComparisons: false,
    nullSafeRowSubqueries: true,
    intersectAll: false,
    severalRecursiveParts: true,
    cteHidesOwnTable: true,
    updateSeesOwnChanges: true,
    defaultInValues: false,
  },
  literals: {
    string: (text) => (text.includes('\0') ? textFromBytes(text) : quoteText(text)),
    bytes: (hex) => `x'${hex}'`,
    wholeDouble: (digits) => `${digits}.0`,
    character: (code) => `char(${code})`,
  },
  casts: {
    typed: unchanged,
    typedList: unchanged,
    wideInteger: unchanged,
    textAsBytes: (sql) => `CAST(${sql} AS BLOB)`,
    bytesAsText: (sql) => `CAST(${sql} AS text)`,
    withZeroBytes: (sql, count) => `CAST(${sql} || zeroblob(${count}) AS BLOB)`,
    conditionAsInteger: (predicate) => `(${predicate})`,
    // Numbers from 2^63 up do not fit an INTEGER, and become text.
    signedAsUnsigned: (sql) => `unstale_as(${sql}, 'unsigned')`,
    columnDefault: (sql) => `(${sql})`,
  },
  arithmetic: {
    nullIfZero: unchanged,
    quotient: ({ sql }, divisor) => quotient(sql, divisor),
    wholeQuotient: ({ sql }, divisor) => `unstale_as(${quotient(sql, divisor)}, 'quotient')`,
    remainder: (dividend, divisor, { kind, scale = 0 }) =>
      `unstale_remainder(${dividend}, ${divisor}${kind === 'decimal' ? `, ${Math.max(scale, 9)}` : ''})`,
    xor: (left, right) => `unstale_xor(${left}, ${right})`,
    shift: (operator, bits, distance) => `unstale_shift(${bits}, ${distance.sql}, ${operator === '<<' ? 1 : -1})`,
    atLeastZero: ({ sql }) => `max(${sql}, 0)`,
    clamp: ({ sql }, least, most) => `max(min(${sql}, ${most}), ${least})`,
  },
  comparisons: {
    nullSafeEquals: 'IS',
    differs: (stored, given) => `${stored.sql} COLLATE BINARY IS NOT ${given}`,
    collatedKey: (sql, exact) => (exact ? `(${sql} COLLATE BINARY)` : sql),
    positionFunction: 'instr',
    patternOperator: 'GLOB',
    patternConversions: ['globbable'],
    untypedLike: (operand, pattern) => `${operand} LIKE ${pattern}`,
  },
  aggregates: {
    nameOf: (standardName) => `unstale_${standardName}`,
    concatFunction: 'group_concat',
    first: (call) => `(unstale_first${call})`,
    rowKey: (keys) => keys.map((key) => `quote(${key})`).join(" || ',' || "),
    averagedDecimal: unchanged,
    integerSum: unchanged,
  },
  clauses: {
    nullsLowest: () => '',
    noLimit: '-1',
    // Not CROSS JOIN, which would fix the planner's order of tables.
    joinWithoutCondition: '',
    rowAddress: { name: '_rowid_', nativeType: 'integer' },
    explicitIds: '',
  },
};
