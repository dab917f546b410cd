import { quoteName } from '../../fragments/quote-name.js';
import { sameName } from '../../mapping/names.js';

/** `name` if it is not taken, or else `name_2`, `name_3` and so on, as MySQL names keys. */
export function freeName(name: string, taken: readonly string[]): string {
  let candidate = name;
  for (let number = 2; taken.some((other) => sameName(other, candidate)); number++) candidate = `${name}_${number}`;
  return candidate;
}

/** Shortens a generated name to `bytes`. Names with the same beginning stay distinct. */
export function shortened(name: string, bytes: number): string {
  if (Buffer.byteLength(name) <= bytes) return name;
  let hash = 0x811c9dc5;
  for (const byte of Buffer.from(name)) hash = Math.imul(hash ^ byte, 0x01000193);
  const characters = [...name].slice(0, bytes);
  while (Buffer.byteLength(characters.join('')) > bytes - 9) characters.pop();
  return `${characters.join('')}_${(hash >>> 0).toString(16).padStart(8, '0')}`;
}

export { quoteName };

export const POSTGRES_NAME_BYTES = 63;

export function quoteNames(names: readonly string[]): string {
  return names.map(quoteName).join(', ');
}

export function hasName(names: readonly string[], name: string): boolean {
  return names.some((other) => sameName(other, name));
}

export function byName<Item extends { readonly name?: string }>(
  items: readonly Item[],
  name: string,
): Item | undefined {
  return items.find((item) => item.name === name) ?? items.find((item) => sameName(item.name, name));
}
