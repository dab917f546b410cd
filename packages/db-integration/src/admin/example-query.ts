import type { Marker } from '../definitions/queries.js';
import { holdsPasswords, type ColumnSchema, type TableSchema } from '../tables.js';
import { quoteName } from '../template/quoting.js';
import { chosenTable, requireValue, type BuilderContext } from './builder.js';
import { sqlOfCondition } from './conditions.js';
import { type DraftEntry, listOf } from './draft.js';

interface SourceTable {
  readonly alias: string;
  readonly table: TableSchema;
  readonly join?: DraftEntry;
}

/** The chosen table and those joined to it. A table that comes twice gets a numbered alias. */
export function sourcesOf(context: BuilderContext): SourceTable[] {
  const first = chosenTable(context);
  const sources: SourceTable[] = first ? [{ alias: first.name, table: first }] : [];
  for (const join of first ? listOf(context.draft, 'joins', 'table') : []) {
    const table = context.tables.find(({ name }) => name === join.table);
    const earlier = sources.filter((source) => source.table === table).length;
    if (table) sources.push({ alias: earlier > 0 ? `${table.name}_${earlier + 1}` : table.name, table, join });
  }
  return sources;
}

/** The columns by `alias.column`. Names from a draft are only looked up here, so they never reach the SQL unchecked. */
export const columnsOf = (sources: readonly SourceTable[]) =>
  new Map<string, { alias: string; column: ColumnSchema; sql: string }>(
    sources.flatMap(({ alias, table }) =>
      table.columns.map((column) => {
        const sql = `${quoteName(alias)}.${quoteName(column.name)}`;
        return [`${alias}.${column.name}`, { alias, column, sql }] as const;
      }),
    ),
  );

type Columns = ReturnType<typeof columnsOf>;

function joinCondition(source: SourceTable, earlier: readonly SourceTable[], columns: Columns): string {
  const [left, right] = [source.join?.left, source.join?.right].map((name) => columns.get(name ?? '')?.sql);
  if (left && right) return `${left} = ${right}`;
  const pairs = earlier.flatMap((other) => [[other, source] as const, [source, other] as const]);
  const conditions = pairs.flatMap(([child, parent]) =>
    child.table.foreignKeys
      .filter((key) => key.referencedTable === parent.table.name)
      .map((key) =>
        key.columns
          .map(
            (name, at) =>
              `${columns.get(`${child.alias}.${name}`)?.sql} = ${columns.get(`${parent.alias}.${key.referencedColumns[at]}`)?.sql}`,
          )
          .join(' AND '),
      ),
  );
  return requireValue(
    conditions[0],
    `No foreign key leads to ${source.alias}. Choose the two columns that must be equal.`,
  );
}

/** The SQL for a query by example. "Or" joins a condition to the one above it, and binds tighter than "and". */
export function sqlOfExample(context: BuilderContext): { sql: string; markers: Record<string, Marker> } {
  const sources = sourcesOf(context);
  const first = requireValue(sources[0], 'Choose a table.');
  const columns = columnsOf(sources);
  const known = (list: string) => listOf(context.draft, list, 'column').filter((entry) => columns.has(entry.column!));

  const chosen = known('columns').map((entry) => columns.get(entry.column!)!);
  const names = new Set<string>();
  const items = (
    chosen.length > 0 ? chosen : [...columns.values()].filter(({ column }) => !holdsPasswords(column))
  ).map(({ alias, column, sql }) => {
    const isTaken = names.has(column.name.toLowerCase());
    names.add(column.name.toLowerCase());
    return isTaken ? `${sql} AS ${quoteName(`${alias}_${column.name}`)}` : sql;
  });
  const lines = [`SELECT ${items.join(', ')}`, `FROM ${quoteName(first.alias)}`];
  for (const [index, source] of sources.entries()) {
    if (!source.join) continue;
    const table =
      quoteName(source.table.name) + (source.alias === source.table.name ? '' : ` AS ${quoteName(source.alias)}`);
    const condition = joinCondition(source, sources.slice(0, index), columns);
    lines.push(`${source.join.type === 'left' ? 'LEFT ' : ''}JOIN ${table} ON ${condition}`);
  }

  const markers = new Map<string, Marker>();
  const groups: string[][] = [];
  for (const entry of known('conditions')) {
    if (entry.connector !== 'or' || groups.length === 0) groups.push([]);
    groups.at(-1)!.push(sqlOfCondition(context.ctx, entry, columns.get(entry.column!)!, markers));
  }
  const conditions = groups.map((group) => (group.length > 1 ? `(${group.join(' OR ')})` : group[0]));
  if (conditions.length > 0) lines.push(`WHERE ${conditions.join('\n  AND ')}`);
  const order = known('order').map(
    (entry) => columns.get(entry.column!)!.sql + (entry.direction === 'desc' ? ' DESC' : ''),
  );
  if (order.length > 0) lines.push(`ORDER BY ${order.join(', ')}`);
  return { sql: lines.join('\n'), markers: Object.fromEntries(markers) };
}
