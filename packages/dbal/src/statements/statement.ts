import { type CompiledStatement, kindOf, type ParameterKind, withStarGuard } from '@unstale/sql';
import type { Link } from '../connections/link.js';
import type { Snapshot } from '../connections/schema-watch.js';
import { Shape } from '../rows/shape.js';
import { type Arguments, assignArguments, isPlain } from './arguments.js';

/** SQL compiled for one schema and for parameters of certain kinds. It holds no value, and all callers share it. */
export class Statement {
  readonly readOnly: boolean;
  readonly shape: Shape | undefined;
  readonly guarded: CompiledStatement | undefined;
  readonly #keys: readonly string[] | undefined;
  readonly #kinds: readonly ParameterKind[];
  readonly #slots: readonly number[];

  constructor(
    sql: string,
    readonly link: Link,
    readonly snapshot: Snapshot,
    readonly compiled: CompiledStatement,
    /** Its key in the `dbal` cache. */
    readonly key: string,
    /** Whether it is held, and so worth keeping prepared. */
    readonly reuse: boolean,
    args: Arguments,
  ) {
    this.readOnly = isReadOnly(compiled);
    this.shape = shapeOf(compiled);
    this.guarded = this.readOnly ? withStarGuard(sql, compiled, snapshot.schema) : undefined;
    this.#keys = args.keys;
    this.#kinds = args.kinds;
    this.#slots = assignArguments(args, compiled.parameters);
  }

  /** The values in the statement's order, if `params` have the very form and kinds that it was compiled for. */
  accept(params: unknown): readonly unknown[] | undefined {
    const kinds = this.#kinds;
    const keys = this.#keys;
    if (!keys) {
      if (!Array.isArray(params) || params.length !== kinds.length) return undefined;
      for (let at = 0; at < kinds.length; at++) if (kindOf(params[at]) !== kinds[at]) return undefined;
      return params as unknown[];
    }
    if (keys.length === 0 && !isPlain(params)) return undefined;
    const values = new Array<unknown>(keys.length);
    let at = 0;
    for (const key in params as object) {
      const value = (params as Record<string, unknown>)[key];
      if (key !== keys[at] || kindOf(value) !== kinds[at]) return undefined;
      values[this.#slots[at++]!] = value;
    }
    return at === keys.length ? values : undefined;
  }
}

export function shapeOf({ columns }: CompiledStatement): Shape | undefined {
  return columns && Shape.compiled(columns);
}

export function isReadOnly({ kind, writes, locking }: CompiledStatement): boolean {
  return kind === 'select' && writes.length === 0 && !locking;
}
