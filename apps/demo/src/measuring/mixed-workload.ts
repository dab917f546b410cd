import type { Database } from '@unstale/dbal';
import type { CachedRun, MixedResult } from '../results.js';
import { countStaleRows, fingerprint } from './same-rows.js';
import { everyRead, siteTraffic, type Statement } from './site-traffic.js';
import { timed } from './timing.js';

type Copy = Pick<Database, 'query' | 'execute' | 'stats'>;

/** Three databases with the same rows: one without a result cache, and one for each way of invalidating. */
export type Copies = Record<'plain' | 'byTable' | 'byRow', Copy>;

export interface MixedOptions {
  /** A write is every this-many-th statement. */
  readonly writeEvery: number;
  readonly statements: number;
  /** It stops early after this long. */
  readonly seconds: number;
  readonly seed: number;
}

const WITH_CACHE = { cache: true };

/**
 * Visitors read the news site while others write to it. Every statement goes to each copy. The plain one gives the time
 * to beat, the rows that stale ones are counted against, and the hits of a perfect cache: those whose rows are unchanged.
 */
export async function runMixedWorkload(copies: Copies, options: MixedOptions): Promise<MixedResult> {
  const { writeEvery, statements } = options;
  const cached = ['byTable', 'byRow'] as const;
  const lastRows = new Map<string, string>();
  const isUnchanged = (read: Statement, rows: object[]): boolean => {
    const [key, now] = [JSON.stringify(read), fingerprint(rows, read[0])];
    const before = lastRows.get(key);
    lastRows.set(key, now);
    return before === now;
  };
  // From a full cache, so that the hit rate shows what the writes do, and not how long the run was.
  for (const read of everyRead()) {
    isUnchanged(read, await copies.plain.query(...read));
    for (const name of cached) await copies[name].query(read[0], read[1], WITH_CACHE);
  }

  const hitsOf = (name: keyof Copies) => copies[name].stats().results.hits;
  const hitsBefore = { byTable: hitsOf('byTable'), byRow: hitsOf('byRow') };
  const seconds = { plain: 0, byTable: 0, byRow: 0 };
  const send = async <Result>(name: keyof Copies, work: (db: Copy) => Promise<Result>): Promise<Result> => {
    const [spent, result] = await timed(() => work(copies[name]));
    seconds[name] += spent;
    return result;
  };
  const traffic = siteTraffic(options.seed);
  const giveUpAt = performance.now() + options.seconds * 1000;
  let [reads, writes, perfectHits, staleRows] = [0, 0, 0, 0];

  // It stops only at a full hundred, which keeps the share of writes exact.
  for (let done = 1; done <= statements; done++) {
    if (done % writeEvery === writeEvery / 2) {
      const write = traffic.write();
      for (const name of ['plain', ...cached] as const) await send(name, (db) => db.execute(...write));
      writes++;
    } else {
      const read = traffic.read();
      const truth = await send('plain', (db) => db.query(...read));
      for (const name of cached)
        staleRows += countStaleRows(await send(name, (db) => db.query(read[0], read[1], WITH_CACHE)), truth);
      if (isUnchanged(read, truth)) perfectHits++;
      reads++;
    }
    if (done % 100 === 0 && performance.now() > giveUpAt) break;
  }
  const runOf = (name: (typeof cached)[number]): CachedRun => ({
    hitRate: (hitsOf(name) - hitsBefore[name]) / reads,
    speedUp: seconds.plain / seconds[name],
  });
  const perfectHitRate = perfectHits / reads;
  return { reads, writes, byTable: runOf('byTable'), byRow: runOf('byRow'), perfectHitRate, staleRows };
}
