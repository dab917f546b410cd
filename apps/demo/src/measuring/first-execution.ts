import { createDatabase } from '@unstale/dbal';
import type { Query } from '../input/query-file.js';
import { openCaches, readOnlyConnection, type Setup } from '../setup.js';
import { fingerprint } from './same-rows.js';
import { timed } from './timing.js';

export interface FirstRun {
  /** In the order of the queries. */
  readonly queries: readonly { readonly seconds: number; readonly fingerprint: string }[];
  readonly parsed: number;
}

/** Runs each query once. It is meant for a process that has run nothing yet. */
export async function runEachOnce(setup: Setup, queries: readonly Query[]): Promise<FirstRun> {
  const caches = openCaches(setup);
  const db = createDatabase({ ...readOnlyConnection(setup), caches });
  try {
    // Connecting and reading the schema cost the same whatever the cache holds, and would hide the difference.
    await Promise.all([db.schema(), caches.getCache('dbal').has('connect')]);
    const runs = [];
    for (const { sql, params } of queries) {
      const [seconds, rows] = await timed(() => db.query(sql, params));
      runs.push({ seconds, fingerprint: fingerprint(rows, sql) });
    }
    return { queries: runs, parsed: db.stats().statements.parsed };
  } finally {
    await db.close();
    await caches.close();
  }
}
