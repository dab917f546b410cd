import { invalid } from '../../errors.js';
import type { Column } from '../../schema/schema.js';
import type { ResolvedColumn } from '../../scopes/scope.js';
import type { ColumnReference, DefaultValue } from '../../syntax/index.js';
import { NULL, UNKNOWN, type ValueKind } from '../../types/value-type.js';
import { quoteName, type Rewriter } from '../rewriter.js';
import { constant, POSTGRES_TYPES, type Value, withOrigin } from '../values/value.js';
import { rewrite } from './expression.js';

/** The PostgreSQL types that already are a kind's representation. */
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

export function rewriteColumn(rewriter: Rewriter, node: ColumnReference): Value {
  const resolved = rewriter.scopes.columns.get(node);
  if (resolved) return rewriter.place.substitute?.(resolved) ?? columnValue(rewriter, resolved);
  const aliased = rewriter.scopes.aliases.get(node);
  if (aliased) return rewrite(rewriter, aliased);
  const name = node.name === '*' ? '*' : quoteName(node.name);
  return { sql: node.table === undefined ? name : `${quoteName(node.table)}.${name}`, type: UNKNOWN };
}

export function columnSql({ place }: Rewriter, { source, column }: ResolvedColumn): string {
  return place.unqualified ? quoteName(column.sqlName) : `${quoteName(source.name)}.${quoteName(column.sqlName)}`;
}

export function columnValue(rewriter: Rewriter, resolved: ResolvedColumn): Value {
  const sql = columnSql(rewriter, resolved);
  const { column } = resolved.column;
  const predicate = !rewriter.isSqlite && column?.nativeType === 'boolean' ? sql : undefined;
  return withOrigin(column ? fromNative(rewriter, sql, column) : sql, rewriter.types.column(resolved), {
    column: resolved,
    predicate,
  });
}

/** Whether PostgreSQL holds the column in a type that MySQL lacks, such as boolean, uuid or jsonb. */
export function isForeignType({ isSqlite }: Rewriter, { type, nativeType }: Column): boolean {
  return !isSqlite && REPRESENTATIONS[type.kind]?.test(nativeType) !== true;
}

function fromNative(rewriter: Rewriter, sql: string, column: Column): string {
  if (column.type.kind === 'unknown' || !isForeignType(rewriter, column)) return sql;
  if (column.nativeType === 'boolean') return `${sql}::integer`;
  // Through text, a `real` 1.1 stays 1.1.
  return `${sql}${column.nativeType === 'real' ? '::text' : ''}::${POSTGRES_TYPES[column.type.kind]}`;
}

export function defaultOf(rewriter: Rewriter, column: Column): Value {
  if (column.default === undefined) return constant(rewriter, null, NULL);
  const sql = rewriter.isSqlite ? `(${column.default})` : `CAST(${column.default} AS ${column.nativeType})`;
  return { sql: fromNative(rewriter, sql, column), type: column.type };
}

export function rewriteDefault(rewriter: Rewriter, node: DefaultValue): Value {
  if (!node.column) throw invalid('DEFAULT can only be a whole value in an INSERT or UPDATE.');
  const column = rewriter.scopes.columns.get(node.column)?.column.column;
  return column ? defaultOf(rewriter, column) : rewriter.refuse('DEFAULT(column) without a schema');
}
