import { quoteName, readNote, type Column, type Schema, type Table, type Trigger } from '@unstale/sql';
import type { NativeQuery } from '../../drivers/driver.js';
import { withViewTypes } from '../columns.js';
import { grouped, select } from '../rows.js';
import { impliedTrigger } from '../trigger-writes.js';
import * as catalogue from './catalogue.js';
import { columnOf } from './columns.js';
import { foreignKeyOf, numbersIn, readKeys, type ColumnNames } from './constraints.js';
import { triggerOf, viewDependencies } from './dependencies.js';
import { readFunctionWrites } from './function-writes.js';

export async function readPostgresSchema(query: NativeQuery, only?: string): Promise<Schema> {
  const byOwner = async <Row extends { owner: string }>(sql: string, needed = true) =>
    grouped(needed ? await select<Row>(query, catalogue.forTable(sql, only)) : [], ({ owner }) => owner);
  const relations = await select<catalogue.RelationRow>(query, catalogue.forTable(catalogue.RELATIONS, only));
  const columnsOf = await byOwner<catalogue.ColumnRow>(catalogue.COLUMNS);
  const indexesOf = await byOwner<catalogue.IndexRow>(catalogue.INDEXES);
  const constraintsOf = await byOwner<catalogue.ConstraintRow>(catalogue.CONSTRAINTS);
  const triggersOf = await byOwner<catalogue.TriggerRow>(catalogue.TRIGGERS);
  const dependenciesOf = await byOwner<catalogue.DependencyRow>(catalogue.DEPENDENCIES);
  const callsOf = await byOwner<catalogue.CallRow>(
    catalogue.CALLS,
    relations.some(({ kind }) => kind === 'v'),
  );
  const routines = await select<catalogue.RoutineRow>(query, catalogue.ROUTINES);
  const dependentsOf = grouped(dependenciesOf.all.flat(), ({ other }) => other);
  const nameOf = new Map(relations.map(({ id, name }) => [id, name]));
  const onPath = new Set(relations.map(({ namespace, name }) => `${namespace}.${name}`));
  const functionWrites = await readFunctionWrites(query, (namespace, table) => onPath.has(`${namespace}.${table}`));

  const tables = relations.map((relation): Table => {
    const { id, name, kind, secured } = relation;
    const note = readNote(relation.comment);
    const from = (wanted: string) =>
      dependenciesOf(id)
        .filter((dependency) => dependency.kind === wanted)
        .map(({ other }) => nameOf.get(other));
    const to = (wanted: string) =>
      dependentsOf(id)
        .filter((dependency) => dependency.kind === wanted)
        .map(({ owner }) => nameOf.get(owner));
    const names: ColumnNames = (numbers) =>
      numbers.flatMap((number) => columnsOf(id).find((row) => row.number === Number(number))?.name ?? []);
    const stored = withViewTypes(columnsOf(id).map(columnOf), note.columns);
    const columns = inOrder(stored, note.order);

    // Rules, functions, inheritance, cascades to other schemas and foreign servers write other tables, as triggers do.
    const triggers: Trigger[] = triggersOf(id).map((row) => triggerOf(row, functionWrites.ofTrigger(row.runs)));
    const isForeign = from('foreign').length > 0;
    const others = [...from('inherits'), ...to('inherits'), ...(functionWrites.ofTable(id) ?? [undefined])];
    if (relation.ruled || isForeign || from('cascades').length > 0 || others.includes(undefined))
      triggers.push(impliedTrigger());
    else if (others.length > 0) triggers.push(impliedTrigger((others as string[]).sort()));

    const reach =
      kind === 'v' ? viewDependencies(from('reads'), callsOf(id), note) : { reads: [], repeatable: kind === 'm' };
    return {
      name,
      kind: kind === 'v' || kind === 'm' ? 'view' : 'table',
      columns,
      keys: readKeys(indexesOf(id), names),
      foreignKeys: constraintsOf(id)
        .filter((row) => row.kind === 'f')
        .map((row) => foreignKeyOf(row, names)),
      checks: constraintsOf(id)
        .filter((row) => row.kind === 'c')
        .map((row) => ({ name: row.name, columns: names(numbersIn(row.parts)) })),
      triggers,
      dependents: to('reads')
        .filter((view) => view !== undefined)
        .sort(),
      ...(reach && (secured === 1 || isForeign || !'rp'.includes(kind)) && { reach }),
      ...(columns.some((column, at) => column !== stored[at]) && { reordered: true }),
      ...(note.collation && { collation: note.collation }),
      ...(note.comment && { comment: note.comment }),
      ...(relation.query !== null && !relation.ruled && viewDefinition(relation, stored)),
    };
  });
  return { tables, routines: routines.map(({ name }) => name) };
}

/** Columns that another tool added are not in the stored order, and come last. */
function inOrder(columns: readonly Column[], order: readonly string[] = []): Column[] {
  const place = ({ name }: Column) => (order.includes(name) ? order.indexOf(name) : order.length);
  return columns.toSorted((a, b) => place(a) - place(b));
}

function viewDefinition(
  { name, query, comment }: catalogue.RelationRow,
  columns: readonly Column[],
): Pick<Table, 'definition' | 'attachments'> {
  const view = `VIEW ${quoteName(name)}`;
  return {
    definition: `CREATE ${view} (${columns.map(({ name }) => quoteName(name)).join(', ')}) AS ${query}`,
    attachments: comment === null ? [] : [{ name, sql: `COMMENT ON ${view} IS ${catalogue.quoteText(comment)}` }],
  };
}
