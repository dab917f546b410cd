import type { Mapping } from '../compile/options.js';
import type { Schema } from '../schema/schema.js';
import type { DataStatement } from '../syntax/index.js';
import { forEachChild, type Node } from '../syntax/walk.js';
import { readMapping } from './names.js';
import { StatementMapper } from './statement-mapper.js';

export { logicalName, physicalName, readMapping, renamingOf, sameName, type TableRenaming } from './names.js';

/** Replaces table and column names by the database's. The result's columns keep the names that the query used. */
export function applyMapping<Statement extends DataStatement>(
  statement: Statement,
  mapping: Mapping | undefined,
  schema?: Schema,
): Statement {
  const all = readMapping(mapping);
  if (all.length === 0) return statement;
  const named = new Set<string>();
  let sources = 0;
  const visit = (node: Node): void => {
    if (node.kind === 'table') named.add(node.name.toLowerCase());
    if (node.kind === 'table' || node.kind === 'derived') sources++;
    forEachChild(node, visit);
  };
  visit(statement);
  const used = all.filter(({ logical }) => named.has(logical.toLowerCase()));
  return used.length === 0
    ? statement
    : (new StatementMapper(used, schema, sources > 1).statement(statement) as Statement);
}
