import type { EngineName } from '../../dialects/by-engine.js';
import type { Fragment } from '../../fragments/uses.js';
import type { Operand } from '../../types/function-definition.js';
import type { ValueType } from '../../types/value-type.js';
import type { EngineTraits } from './traits.js';

/**
 * What an engine supplies to the rewriter: its traits, and its spelling of each operation. Where engines need different
 * strategies rather than different words, the rewriter has a branch for each, through `Rewriter.choose`.
 */
export interface Engine {
  readonly name: EngineName;
  readonly traits: EngineTraits;
  readonly literals: Literals;
  readonly casts: Casts;
  readonly arithmetic: Arithmetic;
  readonly comparisons: Comparisons;
  readonly aggregates: Aggregates;
  readonly clauses: Clauses;
}

export interface Literals {
  string(text: string): string;
  bytes(hex: string): string;
  /** A double whose digits have no point or exponent. */
  wholeDouble(digits: string): string;
  /** The character with this code point. */
  character(code: number): string;
}

export interface Casts {
  /** Gives a literal or a parameter the engine's type for `type`, where the engine needs to be told. */
  typed(sql: string, type: ValueType): string;
  /** The same for a parameter that holds an array. */
  typedList(sql: string, type: ValueType): string;
  /** An integer as one of 64 bits. */
  wideInteger(sql: string): string;
  textAsBytes(sql: string): string;
  bytesAsText(sql: string): string;
  /** Appends `count` zero bytes. */
  withZeroBytes(sql: string, count: number): string;
  /** A condition as 1, 0 or NULL. */
  conditionAsInteger(predicate: string): string;
  /** The unsigned number with the same 64 bits as a signed one. */
  signedAsUnsigned(sql: string): string;
  /** A column's default, which is in the engine's own SQL, as a value of the column's type. */
  columnDefault(sql: string, nativeType: string): string;
}

export interface Arithmetic {
  /** A divisor that gives NULL, not an error, when it is 0. The three divisions below are given such a divisor. */
  nullIfZero(sql: string): string;
  quotient(dividend: Operand, divisor: string): string;
  /** DIV, where an operand is not an integer. */
  wholeQuotient(dividend: Operand, divisor: string): string;
  /** `%`, where the result is a decimal or a double. */
  remainder(dividend: string, divisor: string, result: ValueType): string;
  xor(left: string, right: string): string;
  /** Shifts all 64 bits, without regard for a sign. A distance outside 0 to 63 gives 0. */
  shift(operator: '<<' | '>>', bits: string, distance: Fragment): string;
  /** NULL stays NULL, here and in `clamp`. */
  atLeastZero(value: Fragment): string;
  clamp(value: Fragment, least: string, most: string): string;
}

export interface Comparisons {
  /** MySQL's `<=>`. */
  readonly nullSafeEquals: string;
  /** A predicate that holds when two values differ in any byte, or when only one is NULL. */
  differs(stored: Operand, given: string): string;
  /** Makes a text key compare by its characters. `exact` says that it still has its case and accents. */
  collatedKey(sql: string, exact: boolean): string;
  /** The function that gives the position of one text in another, or 0. */
  readonly positionFunction: string;
  /** The case-sensitive operator for LIKE. */
  readonly patternOperator: string;
  /** The conversions that prepare both sides for that operator. */
  readonly patternConversions: readonly string[];
  /** The engine's own case-insensitive LIKE, for an operand whose type is not known. */
  untypedLike(operand: string, pattern: string): string;
}

export interface Aggregates {
  /** The name of one of `bit_and`, `bit_or`, `bit_xor`, `var_pop` and `var_samp`. */
  nameOf(standardName: string): string;
  /** The function that joins texts with a separator. */
  readonly concatFunction: string;
  /** The first value of a group. `call` is the aggregate's parenthesized argument, with any FILTER after it. */
  first(call: string): string;
  /** One text that is equal for equal lists of keys. */
  rowKey(keys: readonly string[]): string;
  /** A decimal as the argument of AVG, with enough digits for MySQL's result. */
  averagedDecimal(sql: string): string;
  /** A sum of integers as a decimal. */
  integerSum(sql: string): string;
}

export interface Clauses {
  /** What follows a key in ORDER BY so that NULL sorts lowest, as in MySQL. */
  nullsLowest(descending: boolean): string;
  /** The count of a LIMIT that has only an offset. */
  readonly noLimit: string;
  /** What follows a JOIN that has no condition. */
  readonly joinWithoutCondition: string;
  /** The hidden column that identifies a row of a table without a primary key. */
  readonly rowAddress: { readonly name: string; readonly nativeType: string };
  /** What lets an INSERT give a value to an AUTO_INCREMENT column. */
  readonly explicitIds: string;
}
