import { invalid } from '../../errors.js';
import { quoteName } from '../../fragments/quote-name.js';
import type { Column } from '../../schema/schema.js';
import { columnsOf } from '../../scopes/resolve-tables.js';
import { type ResolvedColumn, sameName, type Source } from '../../scopes/scope.js';
import type { Assignment } from '../../syntax/index.js';
import { INTEGER } from '../../types/value-type.js';
import { columnValue, defaultOf } from '../expressions/column.js';
import type { Rewriter } from '../rewriter.js';
import { constant, type Value } from '../values/value.js';
import { storedValue, toNative } from './store.js';
import { forColumn } from './stored-text.js';

export interface Change {
  readonly source: Source;
  readonly name: string;
  readonly column?: Column;
  readonly resolved?: ResolvedColumn;
  readonly value: Value;
}

/** The new values. On one table, MySQL assigns from left to right, and each value sees the ones before it. */
export function changesOf(
  rewriter: Rewriter,
  assignments: readonly Assignment[],
  sources: readonly Source[],
  ignore: boolean,
): Change[] {
  let changes: Change[] = [];
  const outer = rewriter.place.substitute;
  const substitute = (resolved: ResolvedColumn): Value | undefined =>
    changes.find(({ source, name }) => source === resolved.source && name === resolved.column.name)?.value ??
    outer?.(resolved);
  for (const { column: target, value: node } of assignments) {
    const resolved = rewriter.scopes.columns.get(target);
    const column = resolved?.column.column;
    const source =
      resolved?.source ??
      sources.find(({ name }) => sameName(name, target.table ?? '')) ??
      (sources.length === 1 ? sources[0] : undefined);
    if (!source) rewriter.refuse(`Assigning to ${target.name} without naming its table`, 'Write table.column.');
    if (source.query) throw invalid(`${source.name} is a query's result, and cannot be updated.`);
    const isDefault = node.kind === 'default' && !node.column;
    const given =
      isDefault && column
        ? defaultOf(rewriter, column)
        : rewriter.within({ substitute }, () => rewriter.expression(forColumn(rewriter, node, column?.type)));
    const name = column?.name ?? target.name;
    const value = storedValue(rewriter, given, column, ignore || !rewriter.strict);
    changes = [
      ...changes.filter((other) => other.source !== source || other.name !== name),
      { source, name, column, resolved, value },
    ];
  }
  return changes;
}

/** A predicate that holds when storing the changes would alter the row, byte for byte. */
export function changesRow(rewriter: Rewriter, changes: readonly Change[]): string {
  const terms = changes.map(({ resolved, value }) =>
    rewriter.engine.comparisons.differs(columnValue(rewriter, resolved!), value.sql),
  );
  return `(${terms.join(' OR ')})`;
}

/** Adds the ON UPDATE CURRENT_TIMESTAMP columns, which are set only in rows that really change. */
export function withTimestamps(rewriter: Rewriter, changes: readonly Change[]): Change[] {
  const touched = [...new Set(changes.map(({ source }) => source))].flatMap((source) => {
    const own = changes.filter((change) => change.source === source);
    return columnsOf(source).flatMap((resolved) => {
      const { column, name } = resolved.column;
      if (!column?.touchedOnUpdate || own.some((change) => change.column === column)) return [];
      const scale = column.type.scale ?? 0;
      const now = rewriter.call('NOW', [{ ...constant(rewriter, BigInt(scale), INTEGER), constant: String(scale) }]);
      const sql = `CASE WHEN ${changesRow(rewriter, own)} THEN ${now.sql} ELSE ${columnValue(rewriter, resolved).sql} END`;
      return { source, name, column, resolved, value: { sql, type: column.type } };
    });
  });
  return [...changes, ...touched];
}

export function setClause(rewriter: Rewriter, changes: readonly Change[]): string {
  return ` SET ${changes.map(({ name, column, value }) => `${quoteName(name)} = ${toNative(rewriter, value, column)}`).join(', ')}`;
}
