import { findTable, sameName, type Expression, type Insert, type Schema } from '@unstale/sql';

/**
 * Dumps set NO_AUTO_VALUE_ON_ZERO, so that a row with the id 0 keeps it. Such rows are split off, and come with a
 * schema in which their table has no AUTO_INCREMENT column.
 */
export function splitZeroIds(insert: Insert, schema: Schema): { statement: Insert; schema: Schema }[] | undefined {
  const table = findTable(schema, insert.table.name);
  const counter = table?.columns.find(({ autoIncrement }) => autoIncrement);
  if (!table || !counter || !insert.rows) return undefined;
  const at = (insert.columns ?? table.columns.map(({ name }) => name)).findIndex((name) =>
    sameName(name, counter.name),
  );
  const isZero = (row: readonly Expression[]) => row[at]?.kind === 'literal' && row[at].value === '0';
  const zeros = insert.rows.filter(isZero);
  if (zeros.length === 0) return undefined;
  const columns = table.columns.map((column) => ({ ...column, autoIncrement: false }));
  return [
    {
      statement: { ...insert, rows: zeros },
      schema: { ...schema, tables: schema.tables.map((other) => (other === table ? { ...table, columns } : other)) },
    },
    { statement: { ...insert, rows: insert.rows.filter((row) => !isZero(row)) }, schema },
  ].filter(({ statement }) => statement.rows.length > 0);
}
