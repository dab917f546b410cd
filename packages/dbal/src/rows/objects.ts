import type { Row } from '../api/values.js';

type Columns = readonly { readonly name: string }[];

/** Of two columns with one name, the later wins. */
export function toObject(columns: Columns, values: readonly unknown[]): Row {
  const row: Row = {};
  for (let at = 0; at < columns.length; at++) {
    const { name } = columns[at]!;
    if (name !== '__proto__') row[name] = values[at];
    else Object.defineProperty(row, name, { value: values[at], enumerable: true, writable: true, configurable: true });
  }
  return row;
}

export function toObjects(columns: Columns, rows: readonly (readonly unknown[])[]): Row[] {
  return rows.map((values) => toObject(columns, values));
}
