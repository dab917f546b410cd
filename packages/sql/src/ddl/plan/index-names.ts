import type { Schema } from '../../schema/schema.js';
import { freeName, shortened } from './names.js';
import type { TableChange } from './table-change.js';

/**
 * Index names are unique per table in MySQL, but per schema elsewhere. This picks a free name, and the index's note
 * keeps MySQL's.
 */
export function indexNamer(table: string, schema: Schema | undefined, change?: TableChange): (key: string) => string {
  const taken = (schema?.tables ?? []).flatMap(({ name, keys }) => [
    name,
    ...keys
      .filter((key) => !change?.keys.dropped.includes(key))
      .flatMap((key) => key.storedAs?.map(({ name }) => name) ?? []),
  ]);
  return (key) => {
    const name = freeName(usualIndexName(table, key), taken);
    taken.push(name);
    return name;
  };
}

export function usualIndexName(table: string, key: string): string {
  return shortened(`${table}__${key}`, 58);
}
