import { mkdtemp } from 'node:fs/promises';
import { join } from 'node:path';
import { formatCount } from '@unstale/demo';
import { createPages } from '../data/pages.js';
import { hasId, makeEntries, makeEntry } from '../data/values.js';
import type { Environment, Row, ServerName } from '../harness/row.js';
import { timedTrial } from '../harness/timed-trial.js';
import type { Workload } from '../harness/workload.js';
import type { Store } from '../stores/store.js';
import { unstale } from '../stores/unstale.js';
import { fill } from '../workloads/entries.js';
import { openWithResultCache, repeatedQuery } from '../workloads/queries.js';
import { DATABASE, MEMORY, REDIS, type Backend } from './backends.js';

type Job<Result> = (size: number, environment: Environment) => Promise<Workload<Result>>;

const FACTOR = 10;
/** Noise puts linear work a little above or below `FACTOR`, so the bound allows 20% more. */
const BOUND = 12;

/** The same job at two sizes. Neither its time nor its allocation may grow faster than its size. */
function growthRow<Result>(id: string, title: string, size: number, job: Job<Result>, server?: ServerName): Row {
  const contenders = [size * FACTOR, size].map((count) => ({
    name: formatCount(count),
    target: count === size ? { atMost: BOUND } : undefined,
    open: async (environment: Environment) => timedTrial(await job(count, environment), environment, 'seconds'),
  }));
  return { id: `growth-${id}`, title, unit: 'seconds', server, boundsAllocation: true, contenders };
}

/** Fills an empty cache and reads all of it back. */
const entries =
  (backend: Backend): Job<boolean> =>
  async (size, environment) => {
    const all = makeEntries('50 B', size);
    let store: Store | undefined;
    return {
      operations: 1,
      async prepare() {
        await store?.close?.();
        store = await unstale(backend.configure)({
          ...environment,
          directory: await mkdtemp(join(environment.directory, 'run-')),
        });
        await store.get('opens the backend');
      },
      async operation() {
        await fill(store!, all);
        for (const { key, value } of all) if (!hasId(await store!.get(key), value.id)) return false;
        return true;
      },
      isRight: (allFound) => allFound,
    };
  };

/** Writes one entry and reads it back. */
const tagsOnAnEntry =
  (backend: Backend): Job<unknown> =>
  async (size, environment) => {
    const store = await unstale(backend.configure)(environment);
    const { key, value } = makeEntry(1, '50 B');
    const tags = Array.from({ length: size }, (_, index) => `tag:${index}`);
    return {
      async operation() {
        await store.set(key, value, tags);
        return store.get(key);
      },
      isRight: (found) => hasId(found, value.id),
    };
  };

const sqlLength: Job<number> = async (size) => {
  const { compile } = await import('@unstale/sql');
  const conditions = Array.from({ length: size }, (_, index) => `(pid = ? AND title LIKE 'story ${index}%')`);
  const sql = `SELECT uid FROM pages WHERE ${conditions.join(' OR ')}`;
  return {
    operation: () => compile(sql, { dialect: 'sqlite' }).parameters.length,
    isRight: (parameters) => parameters === size,
  };
};

const query =
  (sql: string, paramsFor: (size: number) => unknown[], cache: boolean) =>
  async (size: number, environment: Environment) =>
    repeatedQuery(
      await openWithResultCache(await createPages('sqlite', environment), environment),
      sql,
      paramsFor(size),
      cache,
    );

const inList = query('SELECT SUM(views) FROM pages WHERE uid IN (?)', (size) => [[...Array(size).keys()]], false);
const rows = (cache: boolean) => query('SELECT * FROM pages WHERE uid < ?', (size) => [size], cache);

export const growthRows: Row[] = [
  growthRow('entries-memory', 'Entries, in memory', 5000, entries(MEMORY)),
  growthRow('entries-database', 'Entries, in the database backend', 500, entries(DATABASE)),
  growthRow('tags-memory', 'Tags on an entry, in memory', 50, tagsOnAnEntry(MEMORY)),
  growthRow('tags-redis', 'Tags on an entry, on Redis', 50, tagsOnAnEntry(REDIS), 'redis'),
  growthRow('sql-length', 'Conditions in a compiled statement', 20, sqlLength),
  growthRow('in-list', 'Values in an IN list', 300, inList),
  growthRow('rows', 'Rows in a result', 300, rows(false)),
  growthRow('rows-cached', 'Rows in a cached result', 300, rows(true)),
];
