import { invalid } from '../../errors.js';
import { quoteName } from '../../fragments/quote-name.js';
import { findColumn } from '../../schema/lookup.js';
import type { Source } from '../../scopes/scope.js';
import type { Delete, Update } from '../../syntax/index.js';
import { UNKNOWN } from '../../types/value-type.js';
import { clauseCondition } from '../expressions/condition.js';
import { limitClause, orderClause } from '../queries/ordering.js';
import { lockClause, rewriteFrom } from '../queries/tables.js';
import type { Rewriter } from '../rewriter.js';
import { inputValue } from './steps.js';

/** The columns that tell a table's rows apart: its primary key, or else the engine's own row address. */
export function identityOf({ engine }: Rewriter, source: Source): { name: string; nativeType: string }[] {
  const { table } = source;
  if (source.query) throw invalid(`${source.name} is a query's result, and cannot be changed.`);
  const columns = table?.keys.find(({ kind }) => kind === 'primary')?.columns.map((name) => findColumn(table, name)!);
  const isReliable = columns?.every((column) => !column.nullable || column.autoIncrement);
  return isReliable ? columns! : [engine.clauses.rowAddress];
}

export function identitySql(rewriter: Rewriter, source: Source): string[] {
  return identityOf(rewriter, source).map(({ name }) => `${quoteName(source.name)}.${quoteName(name)}`);
}

/** A predicate that finds the row whose key an `input` step selected, in its columns from `position` on. */
export function isInputRow(rewriter: Rewriter, source: Source, position: number): string {
  const terms = identityOf(rewriter, source).map(({ name, nativeType }, at) => {
    const { sql } = inputValue(rewriter, position + at, UNKNOWN);
    return `${quoteName(name)} = ${rewriter.engine.traits.staticTypes ? `CAST(${sql} AS ${nativeType})` : sql}`;
  });
  return terms.join(' AND ');
}

export function whereClause(rewriter: Rewriter, { where }: Update | Delete): string {
  return where ? ` WHERE ${clauseCondition(rewriter, where)}` : '';
}

/**
 * Selects from the rows that a write matches. With concurrent writers they are locked, so they cannot change before the
 * write.
 */
export function selectChosen(
  rewriter: Rewriter,
  node: Update | Delete,
  list: readonly string[],
  targets: readonly Source[],
): string {
  const lockable = rewriter.engine.traits.concurrentWriters ? targets.filter((source) => !source.optional) : [];
  const rows = `FROM ${rewriteFrom(rewriter, node.from, node.where)}${whereClause(rewriter, node)}`;
  const ending = orderClause(rewriter, node.orderBy) + limitClause(rewriter, node.limit);
  return `SELECT ${list.join(', ')} ${rows}${ending}${lockable.length > 0 ? lockClause({ mode: 'UPDATE' }, lockable) : ''}`;
}
