import type { Expression } from '@unstale/sql';
import { isNumeric, type ColumnSchema } from '../tables.js';

/** The kinds of value that people write in more than one way. */
export type ValueKind = 'number' | 'date' | 'datetime' | 'time';

export function kindOfColumn(column: ColumnSchema): ValueKind | undefined {
  if (isNumeric(column)) return 'number';
  return TYPE_KINDS.get(column.baseType);
}

const table = (names: Partial<Record<ValueKind, string>>) =>
  new Map(Object.entries(names).flatMap(([kind, list]) => list.split(/\s+/).map((name) => [name, kind as ValueKind])));

const TYPE_KINDS = table({
  number: 'integer decimal double float signed unsigned',
  date: 'date',
  datetime: 'datetime timestamp',
  time: 'time',
});

const FUNCTION_KINDS = table({
  number: `COUNT SUM AVG STD STDDEV STDDEV_POP STDDEV_SAMP VARIANCE VAR_POP VAR_SAMP ABS CEIL CEILING FLOOR ROUND TRUNCATE MOD
    POW POWER SQRT EXP LN LOG LOG2 LOG10 SIGN RAND PI LENGTH CHAR_LENGTH CHARACTER_LENGTH INSTR LOCATE YEAR QUARTER MONTH WEEK
    DAY DAYOFMONTH DAYOFWEEK DAYOFYEAR WEEKDAY HOUR MINUTE SECOND EXTRACT DATEDIFF TIMESTAMPDIFF UNIX_TIMESTAMP TO_DAYS
    TIME_TO_SEC ROW_NUMBER RANK DENSE_RANK NTILE PERCENT_RANK CUME_DIST JSON_LENGTH`,
  date: 'DATE CURDATE CURRENT_DATE UTC_DATE LAST_DAY MAKEDATE FROM_DAYS',
  datetime: `NOW SYSDATE CURRENT_TIMESTAMP UTC_TIMESTAMP LOCALTIME LOCALTIMESTAMP TIMESTAMP CONVERT_TZ DATE_ADD DATE_SUB ADDDATE
    SUBDATE TIMESTAMPADD STR_TO_DATE`,
  time: 'TIME CURTIME CURRENT_TIME UTC_TIME',
});

/** Their first argument is a date. */
const DATE_FUNCTIONS =
  /^(DATE|DATE_(ADD|SUB|FORMAT)|(ADD|SUB)DATE|DATEDIFF|TIMESTAMP|UNIX_TIMESTAMP|YEAR|MONTH|LAST_DAY|TO_DAYS)$/;
const RETURNS_AN_ARGUMENT = /^(MIN|MAX|ANY_VALUE|COALESCE|IFNULL|NULLIF|GREATEST|LEAST|(FIRST|LAST)_VALUE)$/;

/** The subexpressions whose value the expression passes on, and whose kind it therefore has. */
export function alternativesOf(expression: Expression): readonly Expression[] {
  if (expression.kind === 'collate') return [expression.operand];
  if (expression.kind === 'case')
    return [...expression.branches.map(({ result }) => result), expression.otherwise ?? []].flat();
  if (expression.kind !== 'call' && expression.kind !== 'aggregate') return [];
  if (expression.name === 'IF') return expression.args.slice(1);
  if (expression.name === 'LAG' || expression.name === 'LEAD') return expression.args.slice(0, 1);
  return RETURNS_AN_ARGUMENT.test(expression.name) ? expression.args : [];
}

/** The kind that follows from an expression's operator or function alone. */
export function kindOfOperation(expression: Expression): ValueKind | undefined {
  switch (expression.kind) {
    case 'literal':
      return TYPE_KINDS.get(expression.type);
    case 'cast':
      return TYPE_KINDS.get(expression.target.toLowerCase());
    case 'unary':
      return 'number';
    case 'binary':
      return [expression.left, expression.right].some(({ kind }) => kind === 'interval') ? 'datetime' : 'number';
    case 'call':
    case 'aggregate':
      if (expression.name === 'FROM_UNIXTIME') return expression.args.length === 1 ? 'datetime' : undefined;
      return FUNCTION_KINDS.get(expression.name);
    default:
      return undefined;
  }
}

/** The operands that an operator or function converts, with the kind that it converts them to. */
export function convertedOperands(expression: Expression): [readonly Expression[], ValueKind | undefined] {
  if (expression.kind === 'binary') return [[expression.left, expression.right], kindOfOperation(expression)];
  if (expression.kind === 'unary' || expression.kind === 'cast')
    return [[expression.operand], kindOfOperation(expression)];
  if (expression.kind === 'interval' && !expression.unit.includes('_')) return [[expression.value], 'number'];
  if (expression.kind !== 'call') return [[], undefined];
  if (/^(ABS|CEIL|CEILING|FLOOR|ROUND|TRUNCATE|MOD|POW|POWER|SQRT)$/.test(expression.name))
    return [expression.args, 'number'];
  const count = expression.name === 'DATEDIFF' ? 2 : Number(DATE_FUNCTIONS.test(expression.name));
  return [expression.args.slice(0, count), 'datetime'];
}
