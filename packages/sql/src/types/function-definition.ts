import type { EngineName, PerEngine } from '../dialects/by-engine.js';
import type { Fragment, Uses } from '../fragments/uses.js';
import type { ComparisonOperator } from '../syntax/index.js';
import type { ValueType } from './value-type.js';

/** What the type pass knows of an argument. A predicate arrives as an integer. */
export interface Argument {
  readonly type: ValueType;
  /** A literal's value: its text, or a number's digits with their sign. */
  readonly constant?: string;
  /** It is a bare parameter, which MariaDB types as it does a literal. */
  readonly parameter?: boolean;
  /** Text from DATE_FORMAT or a cast, in which MariaDB expects no fraction of a second. */
  readonly wholeSeconds?: boolean;
  /** It is TRUE, FALSE or a predicate, which JSON tells from a number. */
  readonly truth?: boolean;
  /** A bare keyword (`DAY`, `LEADING`), or the unit of `INTERVAL n DAY`, whose `n` the other fields describe. */
  readonly keyword?: string;
}

/**
 * A translated expression. `sql` is safe beside any operator, and may be repeated, reordered or dropped: parameters
 * are markers until the statement is finished. On PostgreSQL it has a definite type, also for parameters.
 */
export interface Operand extends Argument, Fragment {}

/** MySQL's conversions and comparisons, as SQL for the engine at hand. */
export interface RenderContext {
  readonly dialect: EngineName;
  /** What the call's operands use, together. It also stands for an operand that has no `uses` of its own. */
  readonly uses: Uses;
  /** What the definition's `returns` gave for this call. */
  readonly result: ValueType;
  /** Converts as MySQL does: '7abc' is 7, 2.5 as an integer is 3, a decimal as text shows its scale. */
  convert(operand: Operand, type: ValueType): string;
  /** A predicate that holds when the operand is true. */
  condition(operand: Operand): string;
  /** A predicate, with MySQL's coercion and collation. */
  compare(operator: ComparisonOperator, left: Operand, right: Operand): string;
  /** Builds PostgreSQL text that has subqueries of its own. See `enclose`; `name` is the function, for its error. */
  enclose(name: string, values: readonly string[], body: (...names: string[]) => string): string;
  /** A string literal. */
  quote(text: string): string;
  /** Throws the error that names `construct` and the engine. */
  refuse(construct: string, advice?: string): never;
}

/** Returns SQL in the representation of `context.result`. The caller adds parentheses where they are needed. */
export type Render = (args: readonly Operand[], context: RenderContext) => string;

/** `number` keeps an integer or decimal and makes the rest numeric; `any` converts nothing. */
export type ArgumentKind = 'any' | 'text' | 'integer' | 'number' | 'double' | 'binary' | 'date' | 'datetime' | 'time';

/** A scalar function. It is refused by name on a dialect that it has no entry for; MySQL gets it as written. */
export interface FunctionDefinition extends Partial<PerEngine<Render>> {
  readonly arity: readonly [least: number, most: number];
  /** Arguments are converted to these before rendering; the last repeats. `returns` sees them unconverted. */
  readonly takes?: readonly ArgumentKind[];
  readonly returns: ValueType | ((args: readonly Argument[]) => ValueType);
  /** Two calls with the same arguments may differ. The function form is given the number of arguments. */
  readonly volatile?: boolean | ((count: number) => boolean);
  /** Two calls differ even within one statement, which those of NOW() do not. */
  readonly random?: boolean;
}

/** Keyed by upper-case name. */
export type FunctionTable = Readonly<Record<string, FunctionDefinition>>;
