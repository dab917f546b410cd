import { describeValue } from '@unstale/core';
import { PARAM_AUTOTYPE, PARAM_BOOL, PARAM_INT, PARAM_NULL, PARAM_STR } from '../api/prepared-statement.js';
import { invalidArgument, invalidParameter } from '../errors.js';
import { nameOf } from '../statements/arguments.js';

const STRICT_TYPES = new Map<number, readonly [name: string, test: (value: unknown) => boolean]>([
  [PARAM_NULL, ['PARAM_NULL', (value) => value === null]],
  [PARAM_INT, ['PARAM_INT', (value) => typeof value === 'bigint' || Number.isSafeInteger(value)]],
  [PARAM_BOOL, ['PARAM_BOOL', (value) => typeof value === 'boolean']],
]);

/** The values bound to a prepared statement so far. */
export class Bindings {
  readonly #values = new Map<number | string, unknown>();

  bind(parameter: number | string, value: unknown, type: number): void {
    const key = typeof parameter === 'string' ? nameOf(parameter) : parameter;
    if (typeof key === 'string' ? !/^[\p{L}\p{N}_]+$/u.test(key) : !(Number.isSafeInteger(key) && key > 0)) {
      const given = typeof parameter === 'string' ? `"${parameter.slice(0, 100)}"` : describeValue(parameter);
      throw invalidParameter(`Parameter ${given} cannot be bound. Use a position from 1, or a name such as ":uid".`);
    }
    const [first = key] = this.#values.keys();
    if (typeof first !== typeof key) {
      throw invalidParameter(`Parameter ${label(key)} cannot be mixed with ${label(first)}. Use positions or names.`);
    }
    this.#values.set(key, withType(key, value, type));
  }

  /** In the form that `query` takes. */
  toParameters(): unknown {
    const [first] = this.#values.keys();
    if (typeof first === 'string') return Object.fromEntries(this.#values);
    return Array.from(this.#values, (_, at) => {
      if (!this.#values.has(at + 1))
        throw invalidParameter(`Parameter ${at + 1} is missing. Give it a value, or null.`);
      return this.#values.get(at + 1);
    });
  }
}

function label(key: number | string): string {
  return typeof key === 'string' ? `:${key}` : String(key);
}

function withType(key: number | string, value: unknown, type: number): unknown {
  if (type === PARAM_AUTOTYPE) return value;
  if (Array.isArray(value)) return value.map((member) => withType(key, member, type));
  if (type === PARAM_STR) {
    const plain = typeof value === 'boolean' ? Number(value) : value;
    return typeof plain === 'bigint' || Number.isFinite(plain) ? String(plain) : plain;
  }
  const strict = STRICT_TYPES.get(type);
  if (!strict) throw invalidArgument(`The type of parameter ${label(key)} must be one of the PARAM_* constants.`);
  if (strict[1](value)) return value;
  throw invalidParameter(
    `Parameter ${label(key)} is bound as ${strict[0]}, but is ${describeValue(value)}. Convert it first.`,
  );
}
