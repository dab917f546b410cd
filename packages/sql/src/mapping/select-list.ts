import { invalid } from '../errors.js';
import type { ColumnReference, Select, SelectItem, Star, Window } from '../syntax/index.js';
import { contains, isWindowed } from '../syntax/walk.js';
import { findSource, referenceTo, relationOf, type MappingContext, type ColumnSet } from './mapping-context.js';
import { sameName, type Renaming } from './names.js';
import type { QueryMapper } from './query-mapper.js';

type Items = readonly (SelectItem | Star)[];

/** Maps a select list. `*` is expanded where it would return the database's names, which needs a schema. */
export function mapItems(
  mapper: QueryMapper,
  written: Items,
  context: MappingContext,
): { items: Items; columnSet: ColumnSet } {
  const items: (SelectItem | Star)[] = [];
  const columns: Renaming[] = [];
  let open = false;
  const add = (item: SelectItem) => {
    items.push(item);
    columns.push({ logical: item.name, physical: item.name });
  };
  for (const item of written) {
    if (item.kind === 'item') {
      add({ ...item, expression: mapper.clause(item.expression, context) });
      continue;
    }
    const source = item.table === undefined ? undefined : findSource(context, item.table);
    if (item.table !== undefined && !source)
      throw invalid(`"${item.table}" in ${item.table}.* is not a table of this query.`);
    const { sources, fields, merged } = source ? relationOf(source) : context.relation;
    const complete = !sources.some((source) => source.open);
    if (complete && (merged || fields.some(({ logical, physical }) => logical !== physical))) {
      for (const field of fields)
        add({ kind: 'item', expression: referenceTo(field), name: field.logical, aliased: false });
    } else {
      items.push(source ? { ...item, table: source.physical } : item);
      columns.push(...fields.map(({ logical, physical }) => ({ logical, physical })));
      open ||= !complete;
    }
  }
  return { items, columnSet: { columns, open } };
}

export function mapWindow(mapper: QueryMapper, window: Window, select: Select, context: MappingContext): Window {
  const items = select.items.filter((item) => !contains(item, isWindowed));
  const seeing = outputResolver(mapper, { ...select, items }, context);
  return {
    ...window,
    partitionBy: mapper.clause(window.partitionBy, seeing('columns')),
    orderBy: window.orderBy?.map((key) =>
      mapper.clause(key, seeing(key.expression.kind === 'column' ? 'output' : 'columns')),
    ),
  };
}

/**
 * A bare name may mean a result column or a table's. ORDER BY prefers the `output`; GROUP BY and larger expressions
 * prefer `columns`; HAVING prefers the `grouping` columns and then the output.
 */
export function outputResolver(mapper: QueryMapper, { items, groupBy = [] }: Select, context: MappingContext) {
  const { fields } = context.relation;
  const grouped = (name: string) =>
    groupBy.some(({ expression }) => expression.kind === 'column' && sameName(expression.name, name));
  return (prefers: 'output' | 'columns' | 'grouping'): MappingContext => ({
    ...context,
    output(node: ColumnReference) {
      const matches = items.filter(
        (item): item is SelectItem => item.kind === 'item' && sameName(item.name, node.name),
      );
      const item = matches.find(({ aliased }) => aliased) ?? matches[0];
      if (!item) return undefined;
      const columns = fields.filter(({ logical }) => sameName(logical, node.name)).length;
      if (columns === 1 && (prefers === 'columns' || (prefers === 'grouping' && grouped(node.name)))) return undefined;
      const hidden = fields.some(
        ({ logical, physical }) =>
          sameName(physical, node.name) && (prefers === 'columns' || (prefers === 'grouping' && grouped(logical))),
      );
      // Its columns come out qualified, so that no result column's name can capture them.
      return hidden || !item.aliased ? mapper.clause(item.expression, { ...context, output: () => undefined }) : node;
    },
  });
}
