import { collationOf } from '../../collation/collations.js';
import { textIndexKey } from '../../collation/index-key.js';
import { Use } from '../../fragments/uses.js';
import type { Column, Key } from '../../schema/schema.js';
import { columnsOf } from '../../scopes/resolve-tables.js';
import { sameName, type Source } from '../../scopes/scope.js';
import { columnSql } from '../expressions/column.js';
import { tableName } from '../queries/table-name.js';
import type { Rewriter } from '../rewriter.js';
import { originOf, type Value } from '../values/value.js';
import { toNative } from './store.js';

/** For each unique key that the new row could violate, a predicate that finds the conflicting row. */
export function conflicts(rewriter: Rewriter, source: Source, valueOf: (column: Column) => Value): string[] {
  const unique = source.table!.keys.filter((key) => key.kind !== 'index' && !key.special);
  return unique.flatMap((key) => {
    const terms = key.columns.map((_, at) => sameKeyPart(rewriter, source, key, at, valueOf));
    return terms.includes(undefined) ? [] : `(${terms.join(' AND ')})`;
  });
}

/** Compares one column as the index does. `undefined` if the new value is NULL, which never conflicts. */
function sameKeyPart(
  rewriter: Rewriter,
  source: Source,
  key: Key,
  at: number,
  valueOf: (column: Column) => Value,
): string | undefined {
  const resolved = columnsOf(source).find(({ column }) => sameName(column.name, key.columns[at]!))!;
  const column = resolved.column.column!;
  if (column.generated)
    rewriter.refuse(`An upsert on a table whose unique key has the generated column ${column.name}`);
  const value = valueOf(column);
  if (originOf(value).literal === null) return undefined;
  const length = key.kind === 'primary' ? 0 : key.lengths?.[at];
  const folds = key.folded && column.type.kind === 'text' && !column.type.caseSensitive && !column.type.members;
  const sides = [
    { sql: columnSql(rewriter, resolved), uses: Use.column },
    { sql: toNative(rewriter, value, column), uses: value.uses },
  ].map(({ sql, uses }) => {
    const part = length ? `substr(${sql}, 1, ${length})` : sql;
    return folds ? textIndexKey(rewriter.engine.name, collationOf(column.type), part, { uses }) : part;
  });
  return sides.join(' = ');
}

/** If several unique keys conflict, MySQL updates only the row that the first of them matches. */
export function firstConflict(source: Source, terms: readonly string[]): string {
  const absent = (term: string): string => `NOT EXISTS (SELECT 1 FROM ${tableName(source)} WHERE ${term})`;
  return `(${terms.map((term, at) => [term, ...terms.slice(0, at).map(absent)].join(' AND ')).join(' OR ')})`;
}
