import { survey } from '../compile/survey.js';
import { findColumn } from '../schema/lookup.js';
import type { Schema } from '../schema/schema.js';
import { OUTERMOST, resolveQuery } from '../scopes/resolve-query.js';
import { resolveWrite } from '../scopes/resolve-write.js';
import { Resolver } from '../scopes/resolver.js';
import type { Scopes, Source } from '../scopes/scope.js';
import type { DataStatement } from '../syntax/index.js';
import { contains, forEachChild, isQuery, type Node, tablesIn } from '../syntax/walk.js';
import { conditionsOf } from './conditions.js';
import type { Footprint } from './footprint.js';
import { tableWrites } from './table-writes.js';

/** The footprint of a statement whose names are the database's own. What cannot be analysed covers whole tables. */
export function footprintOf(statement: DataStatement, schema: Schema | undefined): Footprint {
  const { tables } = survey(statement);
  // A MATCH ranks each row by the words of all the others.
  const isPlain =
    tables.every(({ database }) => !database) && !contains(statement, ({ kind }) => kind === 'match', true);
  const analysed = schema && isPlain ? analyse(statement, schema) : undefined;
  if (analysed) return analysed;
  const targets = isQuery(statement) ? [] : tablesIn(statement.kind === 'insert' ? statement.table : statement.from);
  return {
    reads: tables.map(({ name }) => ({ table: name, columns: 'all', where: [], opaque: true })),
    writes: targets.map(({ name }) => ({ kind: 'any', table: name })),
  };
}

function analyse(statement: DataStatement, schema: Schema): Footprint | undefined {
  const scopes = new Resolver('mysql', schema);
  let sources;
  try {
    ({ sources } = isQuery(statement) ? resolveQuery(scopes, statement, OUTERMOST) : resolveWrite(scopes, statement));
  } catch {
    // A MySQL server may know names that we do not, such as `_rowid`.
    return undefined;
  }
  const conditions = conditionsOf(statement, scopes);
  const writes = isQuery(statement) ? [] : tableWrites(statement, sources, scopes, conditions);
  const used = columnsUsed(statement, scopes);
  const reads = Array.from(used, ([source, columns]) => ({
    table: source.realName,
    columns: [...columns],
    where: conditions.get(source) ?? [],
  }));
  return writes && { reads, writes };
}

function columnsUsed(statement: DataStatement, scopes: Scopes): Map<Source, Set<string>> {
  const used = new Map<Source, Set<string>>();
  for (const source of scopes.sources.values()) if (source.table) used.set(source, new Set());
  for (const { source, column } of scopes.columns.values()) used.get(source)?.add(column.name);
  // Where a name is both an alias and a column, a server's choice may differ from ours, so the column counts too.
  const visit = (node: Node): void => {
    if (node.kind !== 'column' || scopes.columns.has(node)) return forEachChild(node, visit);
    for (const [{ table }, columns] of used) {
      const column = findColumn(table, node.name);
      if (column) columns.add(column.name);
    }
  };
  visit(statement);
  return used;
}
