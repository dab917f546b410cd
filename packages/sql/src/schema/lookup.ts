import type { Column, Schema, Table } from './schema.js';

const indexes = new WeakMap<object, Map<string, unknown>>();

/** An exact match wins over one that differs in case. */
function find<Item extends { readonly name: string }>(items: readonly Item[], name: string): Item | undefined {
  let index = indexes.get(items) as Map<string, Item> | undefined;
  if (!index) {
    index = new Map();
    for (const item of items) index.set(item.name.toLowerCase(), item);
    for (const item of items) index.set(item.name, item);
    indexes.set(items, index);
  }
  return index.get(name) ?? index.get(name.toLowerCase());
}

export function findTable(schema: Schema | undefined, name: string): Table | undefined {
  return schema && find(schema.tables, name);
}

export function findColumn(table: Table | undefined, name: string): Column | undefined {
  return table && find(table.columns, name);
}

export function findNamespace(schema: Schema | undefined, name: string | undefined) {
  return schema?.namespaces && name !== undefined ? find(schema.namespaces, name) : undefined;
}
