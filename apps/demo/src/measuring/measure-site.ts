import 'reflect-metadata';
import { isDeepStrictEqual } from 'node:util';
import { createDatabase, type Database } from '@unstale/dbal';
import { registerCaches } from '@unstale/di';
import type { CacheManager } from '@unstale/manager';
import { container } from 'tsyringe';
import { NewsService } from '../news/news-service.js';
import type { MixedResult, PageResult, SiteResults } from '../results.js';
import { RESULT_CACHE } from '../setup.js';
import { showProgress } from '../toolkit/terminal.js';
import { runMixedWorkload } from './mixed-workload.js';
import { compareVariants, warmUp } from './timing.js';

const WRITE_PERCENTAGES = [0, 1, 10];
const STATEMENTS = 3000;
const CATEGORY = 3;

export const siteConnection = (url: string) => ({
  url,
  onConnect: ['PRAGMA journal_mode = WAL', 'PRAGMA synchronous = NORMAL'],
});

async function measurePage(db: Database, caches: CacheManager, seconds: number): Promise<PageResult> {
  const services = container.createChildContainer().register('db', { useValue: db });
  registerCaches(services, caches);
  const news = services.resolve(NewsService);
  const variants = { built: () => news.buildCategoryPage(CATEGORY), cached: () => news.categoryPage(CATEGORY) };

  const { latest } = await variants.cached();
  await warmUp(variants, seconds);
  const times = await compareVariants(variants, seconds);
  await news.retitle(latest[0]!.uid as number, 'Correction: the bridge stays open');
  return { ...times, isFreshAfterEdit: isDeepStrictEqual(await variants.cached(), await variants.built()) };
}

/** The parts that write. `url` is always the demo's own generated SQLite file. */
export async function measureSite(url: string, caches: CacheManager, seconds: number): Promise<SiteResults> {
  const caching = { caches, resultCache: RESULT_CACHE };
  const copies = {
    byRow: createDatabase({ ...siteConnection(url), ...caching }),
    byTable: createDatabase({ ...siteConnection(`${url}.by-table`), ...caching, invalidateBy: 'table' }),
    plain: createDatabase(siteConnection(`${url}.plain`)),
  };
  try {
    showProgress('Timing a page from the injected cache');
    const page = await measurePage(copies.byRow, caches, seconds / 10);
    for (const copy of ['by-table', 'plain'])
      await copies.byRow.native('VACUUM INTO ?', [`${url.slice('sqlite:'.length)}.${copy}`], { writes: [] });
    const mixed: MixedResult[] = [];
    const run = (percentage: number, statements: number, seed: number) =>
      runMixedWorkload(copies, { writeEvery: 100 / percentage, statements, seconds: seconds / 4, seed });
    // A warm-up, or the first run with writes would pay for compiling them.
    await run(50, 400, 1);
    for (const percentage of WRITE_PERCENTAGES) {
      showProgress(`Running the mixed workload with ${percentage}% writes`);
      mixed.push(await run(percentage, STATEMENTS, 11 + percentage));
    }
    return { page, mixed };
  } finally {
    await Promise.all(Object.values(copies).map((db) => db.close()));
  }
}
