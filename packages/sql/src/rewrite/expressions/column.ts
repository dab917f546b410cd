import { invalid } from '../../errors.js';
import { quoteName } from '../../fragments/quote-name.js';
import { Use } from '../../fragments/uses.js';
import type { Column } from '../../schema/schema.js';
import type { ResolvedColumn } from '../../scopes/scope.js';
import type { ColumnReference, DefaultValue } from '../../syntax/index.js';
import { NULL, UNKNOWN, type ValueKind } from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';
import { constant, typed, type Value, withOrigin } from '../values/value.js';

/** The PostgreSQL types that need no cast to be used as each kind. See `ValueType`. */
const REPRESENTATIONS: Partial<Record<ValueKind, RegExp>> = {
  integer: /^(smallint|integer|bigint|numeric)/,
  decimal: /^numeric/,
  double: /^double/,
  text: /^(text|character varying)(\(\d+\))?$/,
  binary: /^bytea$/,
  date: /^date$/,
  datetime: /^timestamp/,
  time: /^interval/,
};

/** A default comes from the database's catalogue as text, so there is no operand to ask. */
const RANDOM_CALL = /\b(?:random|gen_random_uuid|mysql_uuid|nextval)\(/i;

export function rewriteColumn(rewriter: Rewriter, node: ColumnReference): Value {
  const resolved = rewriter.scopes.columns.get(node);
  if (resolved) return rewriter.place.substitute?.(resolved) ?? columnValue(rewriter, resolved);
  const aliased = rewriter.scopes.aliases.get(node);
  if (aliased) return rewriter.expression(aliased);
  return { sql: unresolvedSql(node), type: UNKNOWN, uses: Use.column };
}

/** A column of a table that the schema does not describe, as it was written. */
export function unresolvedSql(node: ColumnReference): string {
  const name = node.name === '*' ? '*' : quoteName(node.name);
  return node.table === undefined ? name : `${quoteName(node.table)}.${name}`;
}

export function columnSql({ place }: Rewriter, { source, column }: ResolvedColumn): string {
  return place.unqualified ? quoteName(column.sqlName) : `${quoteName(source.name)}.${quoteName(column.sqlName)}`;
}

export function columnValue(rewriter: Rewriter, resolved: ResolvedColumn): Value {
  const sql = columnSql(rewriter, resolved);
  const { column } = resolved.column;
  const type = rewriter.types.column(resolved);
  if (!column || !isForeignType(rewriter, column)) return withOrigin(sql, type, { column: resolved }, Use.column);
  const predicate = column.nativeType === 'boolean' ? sql : undefined;
  const origin = { column: resolved, predicate, wide: predicate === undefined };
  return withOrigin(fromNative(rewriter, sql, column), type, origin, Use.column);
}

/** Whether PostgreSQL holds the column in a type that MySQL lacks, such as boolean, uuid or jsonb. */
export function isForeignType(rewriter: Rewriter, { type, nativeType }: Column): boolean {
  return rewriter.choose({
    sqlite: () => false,
    postgres: () => REPRESENTATIONS[type.kind]?.test(nativeType) !== true,
  });
}

function fromNative(rewriter: Rewriter, sql: string, column: Column): string {
  if (column.type.kind === 'unknown' || !isForeignType(rewriter, column)) return sql;
  if (column.nativeType === 'boolean') return `${sql}::integer`;
  // Through text, a `real` 1.1 stays 1.1.
  return typed(rewriter, column.nativeType === 'real' ? `${sql}::text` : sql, column.type);
}

export function defaultOf(rewriter: Rewriter, column: Column): Value {
  if (column.default === undefined) return constant(rewriter, null, NULL);
  const sql = rewriter.engine.casts.columnDefault(column.default, column.nativeType);
  const isRandom = RANDOM_CALL.test(column.default.replace(/'[^']*'/g, ''));
  return { sql: fromNative(rewriter, sql, column), type: column.type, uses: isRandom ? Use.random : Use.nothing };
}

export function rewriteDefault(rewriter: Rewriter, node: DefaultValue): Value {
  if (!node.column) throw invalid('DEFAULT can only be a whole value in an INSERT or UPDATE.');
  const column = rewriter.scopes.columns.get(node.column)?.column.column;
  return column ? defaultOf(rewriter, column) : rewriter.refuse('DEFAULT(column) without a schema');
}
