import { type Cache, type Clock, type Emitter, untracked } from '@unstale/core';
import {
  compile,
  type CompiledStatement,
  COMPILER_VERSION,
  type CompileOptions,
  type Mapping,
  tablesOf,
} from '@unstale/sql';
import type { DatabaseEvents } from '../api/observation.js';
import type { DataSource } from '../connections/data-source.js';
import { digest } from '../digest.js';
import type { SchemaSnapshot } from '../schema-tracking/schema-tracker.js';
import { decodeEntry, encodeEntry } from './stored-entry.js';

/** Longer text is data rather than a query, and does not come again. */
export const LONGEST_CACHED_SQL = 65_536;

/** Compiles through the `dbal` cache. Whatever goes wrong with that cache only costs a parse. */
export class Compiler {
  readonly counts = { loaded: 0, parsed: 0 };
  readonly #cache: Cache<unknown> | undefined;
  readonly #mapping: Mapping | undefined;
  readonly #mappingDigest: string;
  readonly #events: Emitter<DatabaseEvents>;
  readonly #clock: Clock;
  readonly #warnedOf = new Set<string>();

  constructor(
    cache: Cache<unknown> | undefined,
    mapping: Mapping | undefined,
    events: Emitter<DatabaseEvents>,
    clock: Clock,
  ) {
    this.#cache = cache;
    this.#mapping = mapping;
    this.#mappingDigest = digest(JSON.stringify(mapping ?? {}));
    this.#events = events;
    this.#clock = clock;
  }

  keyOf(
    sql: string,
    dataSource: DataSource,
    snapshot: SchemaSnapshot,
    kinds: CompileOptions['parameterKinds'],
  ): string {
    const parts = [COMPILER_VERSION, dataSource.compileOptions, this.#mappingDigest, snapshot.fingerprint, kinds, sql];
    return `statement:${digest(JSON.stringify(parts))}`;
  }

  async compile(
    sql: string,
    key: string,
    dataSource: DataSource,
    { schema }: SchemaSnapshot,
    parameterKinds: CompileOptions['parameterKinds'],
  ): Promise<CompiledStatement> {
    const start = this.#clock.monotonic();
    const loaded = await this.#load<CompiledStatement>(sql, key);
    const compiled =
      loaded ?? compile(sql, { ...dataSource.compileOptions, mapping: this.#mapping, schema, parameterKinds });
    this.counts[loaded ? 'loaded' : 'parsed']++;
    if (this.#events.listening.compile) {
      const duration = (this.#clock.monotonic() - start) / 1000;
      this.#events.emit('compile', { sql, source: loaded ? 'cache' : 'parser', duration });
    }
    for (const column of compiled.unusedIndexes ?? []) this.#warnOfUnusedIndex(column);
    // The key does not cover the tables of a named PostgreSQL schema.
    const mayUseNamespace = schema?.namespaces?.some(({ name }) => sql.toLowerCase().includes(name.toLowerCase()));
    if (!loaded && compiled.kind !== 'ddl' && !mayUseNamespace) await this.#store(sql, key, compiled);
    return compiled;
  }

  /** Routing needs these before the dialect, and so the statement's key, is known. */
  async tablesOf(sql: string): Promise<readonly string[]> {
    const key = `tables:${digest(JSON.stringify([COMPILER_VERSION, sql]))}`;
    const loaded = await this.#load<string[]>(sql, key);
    if (loaded) return loaded;
    const tables = tablesOf(sql);
    await this.#store(sql, key, tables);
    return tables;
  }

  #warnOfUnusedIndex(column: string): void {
    if (this.#warnedOf.has(column)) return;
    this.#warnedOf.add(column);
    process.emitWarning(
      `A statement cannot use the index on ${column}, because it compares text as MySQL does and the index does not. ` +
        "Set collation: 'engine' on the connection to compare as the column does, or create the index through Unstale.",
      'UnstaleWarning',
    );
  }

  async #load<Value>(sql: string, key: string): Promise<Value | undefined> {
    if (!this.#cache || sql.length > LONGEST_CACHED_SQL) return undefined;
    return decodeEntry<Value>(key, await untracked(() => this.#cache!.get(key)).catch(this.#report));
  }

  async #store(sql: string, key: string, value: unknown): Promise<void> {
    if (sql.length <= LONGEST_CACHED_SQL) await this.#cache?.set(key, encodeEntry(key, value)).catch(this.#report);
  }

  readonly #report = (error: unknown) => this.#events.emit('error', { error });
}
