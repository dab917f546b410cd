import type { Key } from '@unstale/sql';
import type { NativeQuery } from '../drivers/driver.js';

/** Runs a catalogue query whose columns the caller knows. */
export async function select<Row>(query: NativeQuery, sql: string, values?: readonly unknown[]): Promise<Row[]> {
  return (await query(sql, values)) as Row[];
}

/** A look-up of the items that share a key. */
export function grouped<Item>(items: readonly Item[], keyOf: (item: Item) => unknown) {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return Object.assign((key: unknown): Item[] => groups.get(key) ?? [], { all: [...groups.values()] });
}

const KEY_ORDER = ['primary', 'unique', 'index'];

export function inKeyOrder(keys: readonly Key[]): Key[] {
  return keys.toSorted((a, b) => KEY_ORDER.indexOf(a.kind) - KEY_ORDER.indexOf(b.kind));
}
