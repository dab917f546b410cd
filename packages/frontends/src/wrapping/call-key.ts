// The key of a wrapped function's call is its name and its arguments, written so that different arguments never give
// the same text: `"user"(7,{"deep":true})`. Stored entries are found by it, so the way of writing never changes.

import { createHash } from 'node:crypto';
import { types } from 'node:util';
import { UnstaleError } from '@unstale/core';
import type { Codecs } from '../values/codecs.js';
import { classNameOf, hasNoClass } from '../values/instances.js';
import { pathOf, type Place } from '../values/place.js';
import { MAX_PLAIN_DEPTH } from '../values/plain-data.js';

/** A longer key is replaced by its hash. */
const MAX_KEY_LENGTH = 200;
const ARGUMENTS: Place = { parent: undefined, key: 'arguments' };

export class CallKeys {
  readonly #name: string;

  constructor(
    name: string,
    private readonly codecs: Codecs,
  ) {
    this.#name = JSON.stringify(name);
  }

  of(args: readonly unknown[]): string {
    const key = `${this.#name}(${this.#list(args, ARGUMENTS, 0)})`;
    if (key.length <= MAX_KEY_LENGTH) return key;
    return `${this.#name.slice(0, MAX_KEY_LENGTH / 2).toWellFormed()}#${createHash('sha256').update(key).digest('base64url')}`;
  }

  #list(items: Iterable<unknown>, parent: Place, depth: number): string {
    return Array.from(items, (item, key) => this.#write(item, { parent, key }, depth)).join();
  }

  #write(value: unknown, place: Place, depth: number): string {
    if (typeof value === 'string') return JSON.stringify(value);
    if (typeof value === 'bigint') return `${value}n`;
    if (typeof value === 'number') return Object.is(value, -0) ? '-0' : String(value);
    if (typeof value === 'boolean' || value === null || value === undefined) return String(value);
    if (typeof value !== 'object') throw this.#refuse(place, `is a ${typeof value}. Pass only data`);
    if (depth > MAX_PLAIN_DEPTH) throw this.#refuse(place, 'contains itself, or is nested too deeply. Pass an id');
    return hasNoClass(value) ? this.#object(value, place, depth + 1) : this.#instance(value, place, depth + 1);
  }

  #object(object: object, parent: Place, depth: number): string {
    const names = Object.getOwnPropertyNames(object).sort();
    if (Object.getOwnPropertySymbols(object).length > 0) throw this.#refuse(parent, 'has a symbol as a key. Use text');
    const write = (key: string) => this.#write(Reflect.get(object, key), { parent, key }, depth);
    return `{${names.map((name) => `${JSON.stringify(name)}:${write(name)}`).join()}}`;
  }

  #instance(value: object, place: Place, depth: number): string {
    const id = this.codecs.idOf(value);
    if (id !== undefined) {
      return `@${JSON.stringify(id)}(${this.#write(this.codecs.get(id)!.encode(value), place, depth)})`;
    }
    // The name is checked too, because a subclass may hold more than its built-in class shows.
    const name = classNameOf(value);
    if (name === 'Array' && Array.isArray(value)) {
      if (Object.keys(value).length === value.length) return `[${this.#list(value, place, depth)}]`;
      throw this.#refuse(place, 'is an array with gaps or named properties. Pass a plain array');
    }
    // A test runner's fake timers replace Date with a class of another name.
    if (types.isDate(value) && (name === 'Date' || Object.getPrototypeOf(value) === Date.prototype))
      return `Date(${value.getTime()})`;
    if (name === 'RegExp' && types.isRegExp(value)) return `RegExp(${JSON.stringify(String(value))})`;
    if ((name === 'Map' && types.isMap(value)) || (name === 'Set' && types.isSet(value))) {
      return `${name}(${this.#list(value, place, depth)})`;
    }
    if (types.isTypedArray(value) && (name === 'Buffer' || name === value[Symbol.toStringTag])) {
      return `${name}(${Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('base64')})`;
    }
    if (types.isPromise(value)) throw this.#refuse(place, 'is a promise. Await it first');
    throw this.#refuse(place, `is an instance of ${name}. Pass its id, or give the class a codec in "codecs"`);
  }

  #refuse(place: Place, reason: string): UnstaleError {
    return new UnstaleError('INVALID_ARGUMENT', `A call of ${this.#name} has no key: ${pathOf(place)} ${reason}.`);
  }
}
