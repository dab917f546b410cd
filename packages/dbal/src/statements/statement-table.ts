import { describeValue, type MaybePromise } from '@unstale/core';
import { LRUCache } from 'lru-cache';
import type { DataSource } from '../connections/data-source.js';
import type { Route, Router } from '../connections/router.js';
import type { Session } from '../connections/session.js';
import { invalidArgument } from '../errors.js';
import type { SchemaSnapshot } from '../schema-tracking/schema-tracker.js';
import { type Arguments, parameterKinds } from './arguments.js';
import { type Compiler, LONGEST_CACHED_SQL } from './compiler.js';
import type { Outcome } from './outcome.js';
import { Statement } from './statement.js';

/** One text is compiled once for each combination of parameter kinds, and every nullable parameter doubles those. */
const MAX_VARIANTS = 32;
const MAX_CHARACTERS = 2 ** 22;

/** One call of a statement: its text, its parameters and the database that it goes to. */
export interface StatementCall {
  readonly sql: string;
  readonly args: Arguments;
  readonly route: Route;
  /** Runs the compiled statement in place of `execute`, for `iterate`. */
  readonly execute?: (session: Session, statement: Statement, values: readonly unknown[]) => Promise<Outcome>;
}

interface Entry {
  readonly route: Route;
  readonly variants: readonly Statement[];
}

/** The compiled statements of this process, by their text. */
export class StatementTable {
  hits = 0;
  readonly #entries: LRUCache<string, Entry> | undefined;
  readonly #compiler: Compiler;
  readonly #router: Router;

  constructor(size: number, compiler: Compiler, router: Router) {
    this.#compiler = compiler;
    this.#router = router;
    if (size === 0) return;
    this.#entries = new LRUCache({
      max: size,
      maxSize: MAX_CHARACTERS,
      sizeCalculation: ({ variants }, sql) => sql.length * variants.length,
    });
  }

  get size(): number {
    return this.#entries?.size ?? 0;
  }

  /** One statement for each combination of parameter kinds that this text was called with. */
  variantsOf(sql: string): readonly Statement[] | undefined {
    return this.#entries?.get(sql)?.variants;
  }

  find({ sql, args: { params } }: StatementCall, snapshot: SchemaSnapshot | undefined): Statement | undefined {
    const found = this.variantsOf(sql)?.find((variant) => variant.snapshot === snapshot && variant.accept(params));
    if (found) this.hits++;
    return found;
  }

  route(sql: string): MaybePromise<Route> {
    if (typeof sql !== 'string') throw invalidArgument(`Pass the SQL as a string, got ${describeValue(sql)}.`);
    const known = this.#router.onlyRoute ?? this.#entries?.get(sql)?.route;
    return known ?? this.#compiler.tablesOf(sql).then((tables) => this.#router.route(tables));
  }

  /** The statement as compiled for `snapshot`. That is `earlier`, if the caller has one for the same schema. */
  async obtain(
    call: StatementCall,
    dataSource: DataSource,
    snapshot: SchemaSnapshot,
    earlier?: Statement,
  ): Promise<Statement> {
    const found = earlier?.snapshot === snapshot ? earlier : this.find(call, snapshot);
    if (found) return found;
    const { sql, args, route } = call;
    const kinds = parameterKinds(args);
    const key = this.#compiler.keyOf(sql, dataSource, snapshot, kinds);
    const compiled = await this.#compiler.compile(sql, key, dataSource, snapshot, kinds);
    const keep = this.#entries !== undefined && compiled.kind !== 'ddl' && sql.length <= LONGEST_CACHED_SQL;
    const statement = new Statement(sql, dataSource, snapshot, compiled, key, keep, args);
    // A statement without tables runs on whichever database its transaction is on. Only the version for its usual
    // database is kept.
    if (keep && dataSource === route.dataSource) {
      const others = this.variantsOf(sql)?.filter((other) => other.snapshot === snapshot && !other.accept(args.params));
      this.#entries.set(sql, { route, variants: [...(others ?? []), statement].slice(-MAX_VARIANTS) });
    }
    return statement;
  }
}
