import { type DataStatement, findTable, type Mapping, parse, readReach, type Schema, writeReach } from '@unstale/sql';

/** A caller may name a table as queries do, or as the database does. A name that is both stands for both. */
function physicalNames(names: readonly string[], schema: Schema | undefined, mapping: Mapping = {}): string[] {
  return names.flatMap((name) => {
    const mapped = Object.entries(mapping).find(([logical]) => logical.toLowerCase() === name.toLowerCase())?.[1].table;
    if (mapped === undefined) return [name];
    return findTable(schema, name) ? [mapped, name] : [mapped];
  });
}

/** The tables behind the named ones; `undefined` if one is unknown, or a view whose rows are not repeatable. */
export function tablesRead(
  names: readonly string[],
  schema: Schema | undefined,
  mapping?: Mapping,
): string[] | undefined {
  const references = physicalNames(names, schema, mapping).map((name) => ({ kind: 'table' as const, name }));
  const { reads, repeatable } = readReach(references, schema);
  return repeatable ? reads : undefined;
}

/** The tables that any write to the named ones may change, through triggers and foreign keys. */
export function tablesWritten(
  names: readonly string[],
  schema: Schema | undefined,
  mapping?: Mapping,
): string[] | 'all' {
  const written = physicalNames(names, schema, mapping).flatMap((name) => {
    const table = `\`${name.replaceAll('`', '``')}\``;
    const writes = [`REPLACE INTO ${table} VALUES (0)`, `UPDATE ${table} SET any_column = 0`];
    return writes.map((sql) => writeReach(parse(sql) as DataStatement, schema));
  });
  return written.includes('all') ? 'all' : written.flat();
}

/** Whether the text mentions a view that we cannot analyse, which may call a function that writes. */
export function mentionsOpaqueView(sql: string, schema: Schema | undefined): boolean {
  const text = sql.toLowerCase();
  const views = schema?.tables.filter(({ kind, name }) => kind === 'view' && text.includes(name.toLowerCase())) ?? [];
  return readReach(
    views.map(({ name }) => ({ kind: 'table', name })),
    schema,
  ).opaque;
}
