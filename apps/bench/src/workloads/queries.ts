import { isDeepStrictEqual } from 'node:util';
import type { Database } from '@unstale/dbal';
import { createPages, makePage, PAGES, type Engine, type Page } from '../data/pages.js';
import type { Environment } from '../harness/row.js';
import type { Workload } from '../harness/workload.js';
import type { OpenClient } from '../stores/sql-clients.js';
import { inMemory, openManager } from '../stores/unstale.js';

export async function pointQueries(
  open: OpenClient,
  engine: Engine,
  environment: Environment,
): Promise<Workload<readonly Page[]>> {
  const findPage = await open(engine, await createPages(engine, environment));
  return {
    warmUp: 8000,
    operation: (number) => findPage(number % PAGES),
    isRight: (rows, number) => rows.length === 1 && rows[0]!.uid === number % PAGES,
    async verify(operations) {
      const uid = operations % PAGES;
      const rows = (await findPage(uid)).map((row) => ({ ...row }));
      if (!isDeepStrictEqual(rows, [makePage(uid)])) throw new Error(`Page ${uid} came back changed.`);
    },
  };
}

export async function openWithResultCache(url: string, environment: Environment): Promise<Database> {
  const { createDatabase } = await import('@unstale/dbal');
  return createDatabase({
    url,
    readOnly: true,
    caches: await openManager(environment, inMemory(environment)),
    resultCache: 'bench',
  });
}

/** One query, again and again. With `cache`, every timed run must be a hit. */
export async function repeatedQuery(db: Database, sql: string, params: unknown[], cache: boolean) {
  const expected = await db.query(sql, params);
  const [column] = Object.keys(expected[0] ?? {});
  if (column === undefined) throw new Error('The query gave no rows.');
  const options = { cache };
  const operation = () => db.query(sql, params, options);
  let hits = 0;
  const workload: Workload<typeof expected> = {
    operation,
    isRight: (rows) => rows.length === expected.length && rows[0]![column] === expected[0]![column],
    async prepare() {
      await operation();
      hits = db.stats().results.hits;
    },
    async verify(operations) {
      if (cache && db.stats().results.hits - hits !== operations) throw new Error('Some timed queries were not hits.');
      if (!isDeepStrictEqual(await operation(), expected)) throw new Error('The rows changed.');
    },
  };
  return workload;
}
