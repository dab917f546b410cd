import { findColumn } from '../schema/lookup.js';
import type { Table } from '../schema/schema.js';
import { sameName, type Scopes, type Source } from '../scopes/scope.js';
import type { Assignment, Expression, Insert, Write } from '../syntax/index.js';
import type { ColumnValue, Condition, TableWrite } from './footprint.js';
import { operandOf } from './operands.js';

/** `sources` are the statement's own tables. Gives `undefined` if a target is not a known table or view. */
export function tableWrites(
  node: Write,
  sources: readonly Source[],
  scopes: Scopes,
  conditions: ReadonlyMap<Source, readonly Condition[]>,
): TableWrite[] | undefined {
  if (node.kind === 'insert') return [tableInsert(node, sources[0]!.table!)];
  const assignments = node.kind === 'update' ? node.assignments : [];
  const ownerOf = ({ column }: Assignment) => scopes.columns.get(column)?.source;
  const targets =
    node.kind === 'update'
      ? [...new Set(assignments.map(ownerOf))]
      : (node.targets?.flatMap((target) => named(sources, target)) ?? sources);
  if (!targets.every((source) => source?.table)) return undefined;
  return targets.map((source) => {
    const write = { table: source!.realName, where: conditions.get(source!) ?? [] };
    if (node.kind === 'delete') return { kind: 'delete', ...write };
    return { kind: 'update', ...write, set: assignments.filter((one) => ownerOf(one) === source).map(assigned) };
  });
}

/** Aliases that differ only in case are two tables on some servers, so each counts. */
function named(sources: readonly Source[], target: string): (Source | undefined)[] {
  const found = sources.filter(({ name }) => sameName(name, target));
  return found.length > 0 ? found : [undefined];
}

function tableInsert(node: Insert, table: Table): TableWrite {
  const names = node.columns ?? table.columns.map(({ name }) => name);
  const id = table.columns.find(({ autoIncrement }) => autoIncrement);
  const omitsId = id && !names.some((name) => findColumn(table, name) === id);
  const rowOf = (row: readonly Expression[]): ColumnValue[] => [
    ...row.map((value, at) => ({ column: names[at]!, value: operandOf(value) })),
    // In MySQL, leaving the id out means the same as NULL: a new one, which conflicts with no row.
    ...(omitsId ? [{ column: id.name, value: { literal: null } }] : []),
  ];
  // With another number of values, or a name such as MySQL's `_rowid`, we cannot tell which column gets which.
  const areKnown = names.every((name) => findColumn(table, name));
  const rows = areKnown && node.rows?.every((row) => row.length === names.length) ? node.rows.map(rowOf) : undefined;
  const onConflict = node.replace ? 'replace' : node.onDuplicate?.map(assigned);
  return { kind: 'insert', table: table.name, rows, onConflict };
}

function assigned({ column, value }: Assignment): ColumnValue {
  return { column: column.name, value: operandOf(value) };
}
