import type { Aggregate, Binary, Cast, Literal } from '../syntax/index.js';
import {
  BINARY,
  commonText,
  DATE,
  decimal,
  DOUBLE,
  doubleFrom,
  INTEGER,
  isEnumerated,
  NULL,
  numericType,
  TEXT,
  UNKNOWN,
  UNSIGNED,
  type ValueType,
} from './value-type.js';

/** MariaDB's `div_precision_increment`. */
const DIVISION_DIGITS = 4;

const BITWISE = new Set(['&', '|', '^', '<<', '>>']);

/** MariaDB works out a quotient in words of nine digits, and cuts off the rest. */
export function quotientDigits(dividendScale = 0, divisorScale = 0): number {
  const inWords = (digits: number): number => Math.ceil(digits / 9) * 9;
  return Math.max(
    inWords(dividendScale) + inWords(divisorScale),
    inWords(dividendScale + divisorScale + DIVISION_DIGITS),
  );
}

export function isBitwise(operator: Binary['operator']): boolean {
  return BITWISE.has(operator);
}

export function literalType({ type, value }: Literal): ValueType {
  switch (type) {
    case 'integer':
      if (value.length < 19 || BigInt(value) < 2n ** 63n) return INTEGER;
      return BigInt(value) < 2n ** 64n ? UNSIGNED : decimal(0);
    case 'decimal':
      return decimal(value.length - value.indexOf('.') - 1);
    case 'datetime':
    case 'time':
      return { kind: type, scale: /\.(\d{1,6})/.exec(value)?.[1]!.length ?? 0 };
    default:
      return { null: NULL, double: DOUBLE, text: TEXT, binary: BINARY, date: DATE }[type];
  }
}

export function arithmeticType(operator: Binary['operator'], leftType: ValueType, rightType: ValueType): ValueType {
  if (isBitwise(operator)) return UNSIGNED;
  const integer = leftType.unsigned || (rightType.unsigned && operator !== '%') ? UNSIGNED : INTEGER;
  if (operator === 'DIV') return integer;
  const [left, right] = [numericType(leftType), numericType(rightType)];
  const has = (kind: ValueType['kind']): boolean => left.kind === kind || right.kind === kind;
  if (has('unknown')) return UNKNOWN;
  if (has('double') || has('null')) return doubleFrom(left, right, operator === '/' ? DIVISION_DIGITS : 0);
  if (operator !== '/' && !has('decimal')) return integer;
  if ([left, right].some(({ kind, scale }) => kind === 'decimal' && scale === undefined)) return { kind: 'decimal' };
  const [a, b] = [left.scale ?? 0, right.scale ?? 0];
  return decimal(operator === '/' ? a + DIVISION_DIGITS : operator === '*' ? a + b : Math.max(a, b));
}

export function castType({ target, length, scale, charset }: Cast): ValueType {
  switch (target) {
    case 'DECIMAL':
      return decimal(scale ?? 0);
    case 'DATETIME':
    case 'TIME':
      return { kind: target === 'TIME' ? 'time' : 'datetime', scale: Math.min(length ?? 0, 6) };
    case 'CHAR':
      return charset === 'binary' ? BINARY : TEXT;
    default:
      return { SIGNED: INTEGER, UNSIGNED, DOUBLE, FLOAT: DOUBLE, BINARY, DATE, JSON: TEXT }[target];
  }
}

export function aggregateType({ name }: Aggregate, argument: ValueType): ValueType {
  switch (name) {
    case 'COUNT':
      return INTEGER;
    case 'MIN':
    case 'MAX':
      return isEnumerated(argument) ? TEXT : argument;
    case 'SUM':
      return arithmeticType('+', argument, decimal(0));
    case 'AVG':
      return arithmeticType('/', argument, INTEGER);
    case 'GROUP_CONCAT':
      if (argument.kind === 'binary') return BINARY;
      return commonText([argument]);
    default:
      if (name.startsWith('JSON_')) return { kind: 'text', json: true };
      return name.startsWith('BIT_')
        ? UNSIGNED
        : { kind: 'double', scale: arithmeticType('/', argument, INTEGER).scale };
  }
}

export function windowFunctionType(name: string, argument: ValueType): ValueType {
  if (name === 'PERCENT_RANK' || name === 'CUME_DIST') return { kind: 'double', scale: 10 };
  return name === 'LAG' || name === 'LEAD' || name.endsWith('_VALUE') ? argument : INTEGER;
}
