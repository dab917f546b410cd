import { THEN, convertScalar } from '../../coercion/conversions.js';
import { type Scalar, toBytes } from '../../coercion/scalar.js';
import type { Binding } from '../../compile/compiled-statement.js';
import { type HasUses, Use, type Uses } from '../../fragments/uses.js';
import type { ResolvedColumn } from '../../scopes/scope.js';
import type { Operand } from '../../types/function-definition.js';
import { DATE_OR_DATETIME_TEXT, DATETIME, INTEGER, UNKNOWN, type ValueType } from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';

/** A translated expression. Its type is never `boolean`: a predicate is an integer, with its condition in `origin`. */
export interface Value extends Operand {
  readonly origin?: Origin;
}

/** Where a value came from, which lets later code write simpler or more exact SQL. Read it with `originOf`. */
export interface Origin {
  /** The `sql` that this describes. A copy of the value with other SQL no longer has an origin. */
  readonly sql: string;
  readonly literal?: Scalar;
  readonly parameter?: Binding;
  readonly column?: ResolvedColumn;
  /** The condition for which the value is 1, 0 or NULL. */
  readonly predicate?: string;
  /** A quotient with the digits beyond its scale, which MariaDB carries into further arithmetic. */
  readonly unrounded?: string;
  /** An unsigned result as the signed integer with the same 64 bits. */
  readonly bits?: string;
  /** Its collation was given with COLLATE. */
  readonly collated?: boolean;
  /** A hexadecimal literal's value when it is used as a number. */
  readonly number?: bigint;
  /** The engine already types it as a 64-bit integer. */
  readonly wide?: boolean;
  /** It is a placeholder for a parameter whose kind is not known. */
  readonly untypedParameter?: boolean;
}

const NO_ORIGIN = withOrigin('', INTEGER, {}).origin!;

/** A `*` that cannot be expanded, because there is no schema. */
export const ALL_COLUMNS: Value = { sql: '*', type: UNKNOWN };

export function originOf({ origin, sql }: Value): Origin {
  return origin?.sql === sql ? origin : NO_ORIGIN;
}

export function withOrigin(sql: string, type: ValueType, origin: Omit<Origin, 'sql'>, uses?: Uses): Value {
  // Giving every origin the same fields keeps V8's property access fast.
  const { literal, parameter, column, predicate, unrounded, bits, collated, number, wide, untypedParameter } = origin;
  return {
    sql,
    type,
    uses,
    origin: { sql, literal, parameter, column, predicate, unrounded, bits, collated, number, wide, untypedParameter },
  };
}

/** JavaScript can convert such a value before the statement runs, so the engine need not. */
export function isLiteralOrParameter(value: Value): boolean {
  const origin = originOf(value);
  return origin.literal !== undefined || origin.parameter !== undefined;
}

export function truthValue(rewriter: Rewriter, predicate: string): Value {
  return withOrigin(rewriter.engine.casts.conditionAsInteger(predicate), INTEGER, { predicate });
}

export function constant(rewriter: Rewriter, literal: Scalar, type: ValueType): Value {
  return withOrigin(literalText(rewriter, literal, type), type, { literal, wide: literal === null }, Use.nothing);
}

function literalText(rewriter: Rewriter, literal: Scalar, type: ValueType): string {
  if (literal === null) return type.kind === 'null' ? 'NULL' : typed(rewriter, 'NULL', type);
  const { literals } = rewriter.engine;
  if (typeof literal === 'object') return literals.bytes(toBytes(literal).toString('hex'));
  if (type.kind !== 'integer' && type.kind !== 'decimal' && type.kind !== 'double')
    return typed(rewriter, rewriter.quote(String(literal)), type);
  const isWhole = type.kind !== 'integer' && /^-?\d+$/.test(String(literal));
  const digits = isWhole && type.kind === 'double' ? literals.wholeDouble(String(literal)) : String(literal);
  const sql = digits.startsWith('-') ? `(${digits})` : digits;
  return isWhole || type.kind === 'double' ? typed(rewriter, sql, type) : sql;
}

export function parameter(rewriter: Rewriter, binding: Binding, type: ValueType): Value {
  const marker = rewriter.bindings.marker(binding, type.kind);
  const sql = binding.list ? rewriter.engine.casts.typedList(marker, type) : typed(rewriter, marker, type);
  return withOrigin(sql, type, { parameter: binding, wide: true }, Use.nothing);
}

/** A text literal or a parameter without a cast, so that PostgreSQL gives it the type that its `place` asks for. */
export function untyped(rewriter: Rewriter, value: Value, place: string): string {
  const { literal, parameter: binding } = originOf(value);
  if (binding) return rewriter.bindings.marker(binding, `for ${place}`);
  if (value.type === DATE_OR_DATETIME_TEXT) return typed(rewriter, value.sql, DATETIME);
  return typeof literal === 'string' && value.type.kind === 'text' ? rewriter.quote(literal) : value.sql;
}

/** `sql` with the engine's type for `type`, where the engine needs to be told. */
export function typed({ engine }: Rewriter, sql: string, type: ValueType): string {
  return engine.casts.typed(sql, type);
}

/** As `typed`, for a value that is used in further expressions. */
export function typedValue(rewriter: Rewriter, sql: string, type: ValueType): Value {
  return withOrigin(typed(rewriter, sql, type), type, { wide: type.kind === 'integer' });
}

/**
 * Applies conversions where they are cheapest: to a literal now, to a parameter when it is bound, and to anything else
 * in the engine. `native` is the engine's own SQL for them; without it, SQLite calls back into JavaScript.
 */
export function apply(
  rewriter: Rewriter,
  value: Value,
  conversions: string,
  type: ValueType,
  native?: () => string | undefined,
): Value {
  const { literal, parameter: binding } = originOf(value);
  if (literal !== undefined) return constant(rewriter, convertScalar(literal, conversions, rewriter.engine.name), type);
  if (binding)
    return parameter(rewriter, { ...binding, as: binding.as ? binding.as + THEN + conversions : conversions }, type);
  return { sql: native?.() ?? `unstale_as(${value.sql}, ${rewriter.quote(conversions)})`, type, uses: value.uses };
}

/** As `apply`, where SQLite calls back into JavaScript and PostgreSQL needs SQL of its own. */
export function applyWithPostgresSql(
  rewriter: Rewriter,
  value: Value,
  conversions: string,
  type: ValueType,
  postgres: (sql: string, source: HasUses) => string,
): Value {
  return apply(rewriter, value, conversions, type, () =>
    rewriter.choose({ sqlite: () => undefined, postgres: () => postgres(value.sql, value) }),
  );
}
