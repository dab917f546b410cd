import { type CompiledStatement, kindOf, type ParameterKind, withStarGuard } from '@unstale/sql';
import type { DataSource } from '../connections/data-source.js';
import { TRAITS } from '../engine-traits.js';
import type { StatementTags } from '../results/statement-tags.js';
import { RowConverter } from '../rows/row-converter.js';
import type { SchemaSnapshot } from '../schema-tracking/schema-tracker.js';
import { type Arguments, assignArguments, isPlain } from './arguments.js';

/** SQL compiled for one schema and for parameters of certain kinds. It holds no value, and all callers share it. */
export class Statement {
  readonly readOnly: boolean;
  /** See `isPlainRead`. */
  readonly plainRead: boolean;
  readonly converter: RowConverter | undefined;
  readonly guarded: CompiledStatement | undefined;
  /** Set by `tagsOf`. */
  tags: StatementTags | undefined;
  readonly #keys: readonly string[] | undefined;
  readonly #kinds: readonly ParameterKind[];
  readonly #parameterIndexes: readonly number[];

  constructor(
    readonly sql: string,
    readonly dataSource: DataSource,
    readonly snapshot: SchemaSnapshot,
    readonly compiled: CompiledStatement,
    /** Its key in the `dbal` cache. */
    readonly key: string,
    /** Whether the statement table keeps it, so that it is worth keeping prepared. */
    readonly reuse: boolean,
    args: Arguments,
  ) {
    this.readOnly = isReadOnly(compiled);
    this.plainRead = isPlainRead(compiled);
    this.converter = converterOf(compiled);
    this.guarded = this.readOnly ? withStarGuard(sql, compiled, snapshot.schema) : undefined;
    this.#keys = args.keys;
    this.#kinds = args.kinds;
    this.#parameterIndexes = assignArguments(args, compiled.parameters, sql);
  }

  /** The values in placeholder order, or `undefined` if it was compiled for other parameter names or kinds. */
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
      values[this.#parameterIndexes[at++]!] = value;
    }
    return at === keys.length ? values : undefined;
  }
}

export function converterOf({ columns, dialect }: CompiledStatement): RowConverter | undefined {
  return columns && RowConverter.compiled(columns, TRAITS[dialect].escapesNul);
}

export function isReadOnly({ kind, writes, locking }: CompiledStatement): boolean {
  return kind === 'select' && writes.length === 0 && !locking;
}

/** A single command that only reads, and so needs nothing but a connection. The fast path runs only these. */
export function isPlainRead(compiled: CompiledStatement): boolean {
  return isReadOnly(compiled) && !compiled.plan;
}
