import { quoteName } from '../../fragments/quote-name.js';
import { findTable } from '../../schema/lookup.js';
import type { Source } from '../../scopes/scope.js';
import type { Expression, Join, Lock, TableExpression } from '../../syntax/index.js';
import { clauseCondition } from '../expressions/condition.js';
import type { Rewriter } from '../rewriter.js';
import { computeJoinKeys, type JoinKeys } from './join-keys.js';
import { tableName } from './table-name.js';

type Keyed = ReadonlyMap<Source, JoinKeys> | undefined;

/** A FROM clause. Call it before `where` is rewritten, since that may then read columns which this adds. */
export function rewriteFrom(
  rewriter: Rewriter,
  from: TableExpression,
  where: Expression | undefined,
  lock?: Lock,
): string {
  const keyed = rewriter.engine.traits.joinsByColumnsOnly ? computeJoinKeys(rewriter, from, where) : undefined;
  return rewriteTables(rewriter, from, lock, keyed);
}

/** With `lock`, each table locks its own rows: PostgreSQL cannot do that in a query that groups them. */
export function rewriteTables(rewriter: Rewriter, node: TableExpression, lock?: Lock, keyed?: Keyed): string {
  if (node.kind === 'join') return rewriteJoin(rewriter, node, lock, keyed);
  const source = rewriter.scopes.sources.get(node)!;
  const alias = quoteName(source.name);
  const keys = keyed?.get(source);
  if (keys) {
    // A write finds the rows of a table without a primary key by their address.
    const { name } = rewriter.engine.clauses.rowAddress;
    const hasAddress = source.table?.kind === 'table' && !source.table.withoutRowid;
    const columns = hasAddress ? [`${name} AS ${name}`, ...keys.columns] : keys.columns;
    // OFFSET stops SQLite from merging the subquery into the join.
    return `(SELECT *, ${columns.join(', ')} FROM ${rewriteTables(rewriter, node)}${keys.filter} LIMIT -1 OFFSET 0) AS ${alias}`;
  }
  if (node.kind === 'derived') return `(${rewriter.query(node.query)}) AS ${alias}`;
  const name = source.query ? quoteName(commonTableName(rewriter, source.realName)) : tableName(source);
  if (lock && !source.query) return `(SELECT * FROM ${name}${lockClause(lock)}) AS ${alias}`;
  return name === alias ? name : `${name} AS ${alias}`;
}

export function lockClause({ mode, wait }: Lock, sources: readonly Source[] = []): string {
  const names = sources.length > 0 ? ` OF ${sources.map(({ name }) => quoteName(name)).join(', ')}` : '';
  return ` FOR ${mode}${names}${wait ? ` ${wait}` : ''}`;
}

function rewriteJoin(rewriter: Rewriter, node: Join, lock: Lock | undefined, keyed: Keyed): string {
  const left = rewriteTables(rewriter, node.left, lock, keyed);
  const inner = rewriteTables(rewriter, node.right, lock, keyed);
  const right = node.right.kind === 'join' ? `(${inner})` : inner;
  const join = node.type === 'LEFT' || node.type === 'RIGHT' ? `${node.type} JOIN` : 'JOIN';
  const { conditions } = rewriter.scopes;
  if (!conditions.has(node)) {
    if (node.natural) return `${left} NATURAL ${join} ${right}`;
    if (node.using) return `${left} ${join} ${right} USING (${node.using.map(quoteName).join(', ')})`;
  }
  const on = node.on ?? conditions.get(node);
  if (on) return `${left} ${join} ${right} ON ${clauseCondition(rewriter, on)}`;
  return `${left} ${join} ${right}${rewriter.engine.clauses.joinWithoutCondition}`;
}

/** Renames a CTE that has the name of a table, on an engine where its body could otherwise not read that table. */
export function commonTableName({ engine, schema }: Rewriter, name: string): string {
  return engine.traits.cteHidesOwnTable && findTable(schema, name) ? `_cte_${name}` : name;
}
