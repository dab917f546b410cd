import { describeValue, type MaybePromise } from '@unstale/core';
import { LRUCache } from 'lru-cache';
import type { Link } from '../connections/link.js';
import type { Route, Router } from '../connections/router.js';
import type { Snapshot } from '../connections/schema-watch.js';
import { invalidArgument } from '../errors.js';
import { type Arguments, parameterKinds } from './arguments.js';
import { type Compiler, LONGEST_CACHED_SQL } from './compiler.js';
import { Statement } from './statement.js';

/** One text is compiled once for each combination of parameter kinds, and every nullable parameter doubles those. */
const MAX_VARIANTS = 32;
const MAX_CHARACTERS = 2 ** 22;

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

  variantsOf(sql: string): readonly Statement[] | undefined {
    return this.#entries?.get(sql)?.variants;
  }

  find(sql: string, { params }: Arguments, snapshot: Snapshot | undefined): Statement | undefined {
    const held = this.variantsOf(sql)?.find((variant) => variant.snapshot === snapshot && variant.accept(params));
    if (held) this.hits++;
    return held;
  }

  route(sql: string): MaybePromise<Route> {
    if (typeof sql !== 'string') throw invalidArgument(`Pass the SQL as a string, got ${describeValue(sql)}.`);
    const known = this.#router.onlyRoute ?? this.#entries?.get(sql)?.route;
    return known ?? this.#compiler.tablesOf(sql).then((tables) => this.#router.route(tables));
  }

  async obtain(sql: string, args: Arguments, route: Route, link: Link, snapshot: Snapshot): Promise<Statement> {
    const held = this.find(sql, args, snapshot);
    if (held) return held;
    const kinds = parameterKinds(args);
    const key = this.#compiler.keyOf(sql, link, snapshot, kinds);
    const compiled = await this.#compiler.compile(sql, key, link, snapshot, kinds);
    const hold = this.#entries !== undefined && compiled.kind !== 'ddl' && sql.length <= LONGEST_CACHED_SQL;
    const statement = new Statement(sql, link, snapshot, compiled, key, hold, args);
    // Outside the transaction that chose another, a statement without tables goes to the default connection.
    if (hold && link === route.link) {
      const others = this.variantsOf(sql)?.filter((other) => other.snapshot === snapshot && !other.accept(args.params));
      this.#entries.set(sql, { route, variants: [...(others ?? []), statement].slice(-MAX_VARIANTS) });
    }
    return statement;
  }
}
