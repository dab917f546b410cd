import type { Constraint, DdlStatement } from '../syntax/ddl.js';
import type { Query, TableReference } from '../syntax/index.js';

/** The tables and views that a DDL statement names outside its query. The first is the one that it acts on. */
export function namedTables(statement: DdlStatement): TableReference[] {
  switch (statement.kind) {
    case 'command':
      return [];
    case 'createView':
      return [statement.view];
    case 'truncateTable':
      return [statement.table];
    case 'dropTables':
    case 'dropViews':
      return [...statement.tables];
    case 'renameTables':
      return statement.renames.flatMap(({ from, to }) => [from, to]);
    case 'createTable':
      return [statement.table, ...(statement.like ? [statement.like] : []), ...statement.constraints.flatMap(parentOf)];
    case 'alterTable':
      return [
        statement.table,
        ...statement.actions.flatMap((action) => {
          if (action.action === 'renameTable') return action.to;
          return action.action === 'addConstraint' ? parentOf(action.constraint) : [];
        }),
      ];
  }
}

export function queryOf(statement: DdlStatement): Query | undefined {
  return 'query' in statement ? statement.query : undefined;
}

function parentOf(constraint: Constraint): TableReference[] {
  return constraint.kind === 'foreign' ? [constraint.table] : [];
}
