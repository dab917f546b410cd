import type { Column, Schema, Table } from '../schema/schema.js';
import { isEnumerated } from '../types/value-type.js';
import { ENGINE_COLLATION } from './collations.js';

const converted = new WeakMap<Schema, Schema>();

/** The schema for `collation: 'engine'`, in which text has no collation of MySQL's to follow. */
export function withEngineCollation(schema: Schema): Schema {
  let result = converted.get(schema);
  if (!result) {
    const namespaces = schema.namespaces?.map((each) => ({ ...each, tables: each.tables.map(convertTable) }));
    converted.set(schema, (result = { ...schema, tables: schema.tables.map(convertTable), namespaces }));
  }
  return result;
}

/** A column to which our DDL gave a collation or a folded index already has MySQL's rules as its own. */
function convertTable(table: Table): Table {
  const isFolded = ({ name }: Column) => table.keys.some((key) => key.folded && key.columns.includes(name));
  const columns = table.columns.map((column) => {
    const { type } = column;
    const isPlainText = type.kind === 'text' && !isEnumerated(type) && !type.caseSensitive && !type.collation;
    return (isPlainText || type.kind === 'unknown') && column.nativeType !== 'uuid' && !isFolded(column)
      ? { ...column, type: { ...type, collation: ENGINE_COLLATION } }
      : column;
  });
  return { ...table, columns };
}
