import type * as Syntax from '../syntax/index.js';
import { findSource, NO_RELATION, type MappingContext } from './mapping-context.js';
import { physicalName } from './names.js';
import { QueryMapper } from './query-mapper.js';
import { mapItems } from './select-list.js';

export class StatementMapper extends QueryMapper {
  statement(node: Syntax.DataStatement): Syntax.DataStatement {
    if (node.kind === 'insert') return this.#insert(node);
    return node.kind === 'update' || node.kind === 'delete' ? this.#change(node) : this.query(node).node;
  }

  #insert(node: Syntax.Insert): Syntax.Insert {
    const { node: table, relation } = this.table(node.table, { relation: NO_RELATION, commonTables: [] });
    const context: MappingContext = { relation, commonTables: [] };
    const column = (name: string) => physicalName(relation.sources[0]!.columns, name);
    const selected = node.query && this.query(node.query);
    // ON DUPLICATE KEY UPDATE also sees the tables of the SELECT.
    const upsertContext = { ...context, outer: selected && { relation: selected.relation, commonTables: [] } };
    return {
      ...node,
      table: { ...table, alias: undefined },
      columns: node.columns?.map(column),
      rows: this.clause(node.rows, context),
      query: selected?.node,
      onDuplicate: node.onDuplicate?.map((assignment) => ({
        column: { kind: 'column', name: column(assignment.column.name) },
        value: this.clause(assignment.value, upsertContext),
      })),
      returning: node.returning && mapItems(this, node.returning, context).items,
    };
  }

  #change(node: Syntax.Update | Syntax.Delete): Syntax.Update | Syntax.Delete {
    const { context: base, common } = this.with(node.with, undefined);
    const { node: from, relation } = this.from(node.from, base);
    const context = { ...base, relation };
    const selection = {
      with: common,
      from,
      where: this.clause(node.where, context),
      orderBy: this.clause(node.orderBy, context),
    };
    if (node.kind === 'update') return { ...node, ...selection, assignments: this.clause(node.assignments, context) };
    return {
      ...node,
      ...selection,
      targets: node.targets?.map((target) => findSource(context, target)?.physical ?? target),
      returning: node.returning && mapItems(this, node.returning, context).items,
    };
  }
}
