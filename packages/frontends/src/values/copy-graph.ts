import { types } from 'node:util';
import { isLeaf } from './instances.js';
import { invalidValue } from './value-errors.js';

/** Gives what stands for an object in the copy, or `undefined` to have it copied. `copy` copies a part of it. */
export type Replacer = (object: object, copy: (part: unknown) => unknown) => unknown;

const BEING_REPLACED = Symbol('being replaced');

/** Copies a value as `structuredClone` does, but into this realm, and with some of its objects replaced. */
export function copyGraph(value: unknown, replace?: Replacer): unknown {
  const copies = new Map<object, unknown>();
  const remember = <Copy>(original: object, made: Copy) => (copies.set(original, made), made);

  function copy(item: unknown): unknown {
    if (typeof item !== 'object' || item === null) return item;
    const known = copies.get(item);
    if (known === BEING_REPLACED) throw invalidValue('the data that a codec gives leads back to its own instance.');
    if (known !== undefined) return known;
    copies.set(item, BEING_REPLACED);
    const replacement = replace?.(item, copy);
    if (replacement !== undefined) return remember(item, replacement);
    if (types.isMap(item)) {
      const map = remember(item, new Map());
      for (const [key, member] of item) map.set(copy(key), copy(member));
      return map;
    }
    if (types.isSet(item)) {
      const set = remember(item, new Set());
      for (const member of item) set.add(copy(member));
      return set;
    }
    if (isLeaf(item)) return remember(item, copyLeaf(item));
    const fields = remember(item, Array.isArray(item) ? new Array<unknown>(item.length) : {});
    for (const [name, field] of Object.entries(item)) define(fields, name, copy(field));
    return fields;
  }
  return copy(value);
}

function define(object: object, name: string, value: unknown): void {
  if (name !== '__proto__') (object as Record<string, unknown>)[name] = value;
  else Object.defineProperty(object, name, { value, enumerable: true, writable: true, configurable: true });
}

const ERRORS = [EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError];

function copyLeaf(leaf: object): object {
  if (types.isDate(leaf)) return new Date(leaf.getTime());
  if (types.isRegExp(leaf)) return new RegExp(leaf.source, leaf.flags);
  if (types.isBoxedPrimitive(leaf)) return Object(leaf.valueOf()) as object;
  if (types.isArrayBuffer(leaf)) return new Uint8Array(new Uint8Array(leaf)).buffer;
  if (types.isNativeError(leaf)) {
    const Class = ERRORS.find(({ name }) => name === leaf.name) ?? Error;
    return Object.assign(new Class(leaf.message, 'cause' in leaf ? leaf : undefined), { stack: leaf.stack });
  }
  const view = leaf as NodeJS.TypedArray;
  const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength).slice().buffer;
  if (Buffer.isBuffer(view)) return Buffer.from(bytes);
  return new (Reflect.get(globalThis, view[Symbol.toStringTag]) as new (bytes: ArrayBuffer) => object)(bytes);
}
