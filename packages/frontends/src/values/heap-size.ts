// Estimates of what V8 spends on a value, in bytes, on a 64-bit build.

export const OBJECT_SIZE = 56;
export const ARRAY_SIZE = 48;
export const SLOT_SIZE = 8;
export const NUMBER_SIZE = 16;
export const DATE_SIZE = 112;
export const BUFFER_SIZE = 256;

const WIDE_CHARACTER = /[^\0-\xff]/;

export function stringSize(text: string): number {
  return (text.length < 13 ? 20 : 52) + text.length * (WIDE_CHARACTER.test(text) ? 2 : 1);
}

const familiarNames = new Set<string>();

/** Objects of one shape share their property names. A name not seen lately is taken to cost a shape of its own. */
export function propertySize(name: string): number {
  if (familiarNames.has(name)) return SLOT_SIZE;
  if (familiarNames.size >= 1000) familiarNames.clear();
  if (name.length <= 64) familiarNames.add(name);
  return 120 + stringSize(name);
}
