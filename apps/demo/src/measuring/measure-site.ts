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
import { compareVariants } from './timing.js';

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
  const times = await compareVariants(variants, seconds);
  await news.retitle(latest[0]!.uid as number, 'Correction: the bridge stays open');
  return { ...times, isFreshAfterEdit: isDeepStrictEqual(await variants.cached(), await variants.built()) };
}

/** The parts that write. `url` is always the demo's own generated database. */
export async function measureSite(url: string, caches: CacheManager, seconds: number): Promise<SiteResults> {
  const plain = createDatabase(siteConnection(url));
  const cached = createDatabase({ ...siteConnection(url), caches, resultCache: RESULT_CACHE });
  try {
    showProgress('Timing a page from the injected cache');
    const page = await measurePage(plain, caches, seconds / 10);
    const mixed: MixedResult[] = [];
    const run = (percentage: number, statements: number) =>
      runMixedWorkload(cached, plain, { writeEvery: 100 / percentage, statements, seconds: seconds / 4 });
    // A warm-up, or the first run with writes would pay for compiling them.
    await run(10, 500);
    for (const percentage of WRITE_PERCENTAGES) {
      showProgress(`Running the mixed workload with ${percentage}% writes`);
      mixed.push(await run(percentage, STATEMENTS));
    }
    return { page, mixed };
  } finally {
    await Promise.all([plain.close(), cached.close()]);
  }
}
