import type { OnWidening, Tracking } from '@unstale/invalidation';
import { LRUCache } from 'lru-cache';
import type { CacheOutcome, DatabaseStats, ResultCounts, StatementTracking } from '../api/observation.js';
import { DEFAULT_CONNECTION } from '../connections/router.js';

const MAX_STATEMENTS = 500;
const MAX_TABLES = 1000;
const LONGEST_LABEL = 2000;
const COUNTERS = { hit: 'hits', miss: 'misses', uncached: 'uncached' } as const;

interface StatementCounts {
  readonly counts: ResultCounts;
  readonly connection: string;
  tables: readonly string[];
}

const zero = (): ResultCounts => ({ hits: 0, misses: 0, uncached: 0, invalidations: 0 });

// A plain slice would keep the whole text alive.
const labelOf = (sql: string) => (sql.length > LONGEST_LABEL ? [...sql.slice(0, LONGEST_LABEL), '…'].join('') : sql);

export class ResultStats {
  readonly #total = zero();
  readonly #statements = new LRUCache<string, StatementCounts>({ max: MAX_STATEMENTS });
  readonly #tables = new LRUCache<string, { counts: ResultCounts; connection: string }>({ max: MAX_TABLES });
  readonly #tracking = new LRUCache<string, StatementTracking>({ max: MAX_STATEMENTS });

  /** Notes how a statement is tracked, and gives the function that counts its wider calls. */
  track(sql: string, tables: readonly Tracking[]): OnWidening {
    const label = labelOf(sql);
    const widened = this.#tracking.get(label)?.widened ?? {};
    if (tables.length > 0) this.#tracking.set(label, { tables, widened });
    return (reason) => void (widened[reason] = (widened[reason] ?? 0) + 1);
  }

  countRead(sql: string, connection: string, tables: readonly string[], outcome: CacheOutcome): void {
    const label = labelOf(sql);
    let statement = this.#statements.get(label);
    if (!statement) this.#statements.set(label, (statement = { counts: zero(), connection, tables }));
    statement.tables = tables;
    const counter = COUNTERS[outcome];
    this.#total[counter]++;
    statement.counts[counter]++;
    for (const table of tables) this.#table(connection, table)[counter]++;
  }

  countInvalidation(connection: string, tables: ReadonlySet<string> | 'all'): void {
    this.#total.invalidations++;
    if (tables !== 'all') for (const table of tables) this.#table(connection, table).invalidations++;
    else for (const table of this.#tables.values()) if (table.connection === connection) table.counts.invalidations++;
    for (const statement of this.#statements.values()) {
      if (statement.connection !== connection) continue;
      if (tables === 'all' || statement.tables.some((table) => tables.has(table))) statement.counts.invalidations++;
    }
  }

  report(): DatabaseStats['results'] {
    const copy = (entries: Iterable<[string, { counts: ResultCounts }]>) =>
      Object.fromEntries(Array.from(entries, ([name, { counts }]) => [name, { ...counts }]));
    const tracking = structuredClone(Object.fromEntries(this.#tracking.entries()));
    return {
      ...this.#total,
      byStatement: copy(this.#statements.entries()),
      byTable: copy(this.#tables.entries()),
      tracking,
    };
  }

  #table(connection: string, table: string): ResultCounts {
    const label = connection === DEFAULT_CONNECTION ? table : `${connection}:${table}`;
    let entry = this.#tables.get(label);
    if (!entry) this.#tables.set(label, (entry = { counts: zero(), connection }));
    return entry.counts;
  }
}
