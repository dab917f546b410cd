import { detach } from '@unstale/core';

// Estimates of what V8 spends on a value, in bytes, on a 64-bit build.

const OBJECT_SIZE = 56;
const CLASS_SIZE = 120;
const NUMBERED_ROW_SIZE = 88;
const TABLE_ROW_SIZE = 40;
export const ARRAY_SIZE = 48;
export const SLOT_SIZE = 8;
export const NUMBER_SIZE = 16;
export const DATE_SIZE = 112;
export const BUFFER_SIZE = 256;

const WIDE_CHARACTER = /[^\0-\xff]/;

export function stringSize(text: string): number {
  return (text.length < 13 ? 20 : 52) + text.length * (WIDE_CHARACTER.test(text) ? 2 : 1);
}

/** A copy that takes no more than `stringSize`. V8 holds any part of a text with one wide character as wide too. */
export function compact(text: string): string {
  return text.length < 128 || WIDE_CHARACTER.test(text) ? detach(text) : Buffer.from(text, 'latin1').toString('latin1');
}

/** A model of V8's hidden classes: the property names that have followed the same earlier names in some object. */
type HiddenClass = Map<string, HiddenClass>;

const MAX_CLASSES = 2000;
const emptyClass: HiddenClass = new Map();
let classCount = 0;

const INDEX = /^\d+$/;
/** V8 keeps numeric keys in an array with gaps, until one leaves a gap this long or the array is this large. */
const MAX_GAP = 1024;
const MAX_GAPPED_SLOTS = 5000;

/** An object without its values. Objects with the same names in the same order share a hidden class; only a new one adds size. */
export function objectSize(names: readonly string[]): number {
  if (classCount >= MAX_CLASSES) {
    emptyClass.clear();
    classCount = 0;
  }
  let [size, slots, hiddenClass] = [OBJECT_SIZE, 0, emptyClass];
  for (const name of names) {
    let next = hiddenClass.get(name);
    if (next) {
      size += SLOT_SIZE;
    } else if (INDEX.test(name)) {
      const index = Number(name);
      if (index >= slots + MAX_GAP || index >= MAX_GAPPED_SLOTS) size += NUMBERED_ROW_SIZE;
      else if (index >= slots) slots = index * 1.5 + 18;
      continue;
    } else {
      size += CLASS_SIZE + stringSize(name);
      next = new Map();
      if (name.length <= 64 && classCount++ < MAX_CLASSES) hiddenClass.set(name, next);
    }
    hiddenClass = next;
  }
  return size + slots * SLOT_SIZE;
}

/** What the objects in any value take, beyond the text and bytes that they hold. */
export function structureSize(value: unknown): number {
  let size = 0;
  const objects = new Set<object>();
  const visit = (item: unknown) => {
    if (typeof item === 'object' && item !== null) objects.add(item);
    else if (typeof item === 'string' || typeof item === 'number') size += NUMBER_SIZE;
  };
  visit(value);
  // A Set's loop also reaches what is added on the way.
  for (const object of objects) {
    if (ArrayBuffer.isView(object)) {
      size += BUFFER_SIZE;
    } else if (object instanceof Map || object instanceof Set) {
      size += BUFFER_SIZE + object.size * TABLE_ROW_SIZE;
      for (const pair of object.entries()) pair.forEach(visit);
    } else {
      const fields = Object.values(object);
      size += Array.isArray(object) ? ARRAY_SIZE + fields.length * SLOT_SIZE : objectSize(Object.keys(object));
      fields.forEach(visit);
    }
  }
  return size;
}
