import type { Database, Parameters } from '@unstale/dbal';
import { ARTICLE, COMMENTS, LATEST, MOST_DISCUSSED, SECTIONS } from '../news/news-queries.js';
import type { MixedResult } from '../results.js';
import { between, seededRandom, zipf, type Random } from '../toolkit/random.js';
import { countStaleRows } from './same-rows.js';
import { timed } from './timing.js';

type Statement = [sql: string, params?: Parameters];

export interface MixedOptions {
  /** A write is every this-many-th statement. */
  readonly writeEvery: number;
  readonly statements: number;
  /** It stops early after this long. */
  readonly seconds: number;
}

const NEWEST_ARTICLE = 2000;
const ARTICLES_IN_DEMAND = 100;
const CATEGORIES = 8;

function* everyRead(): Iterable<Statement> {
  for (let rank = 0; rank < ARTICLES_IN_DEMAND; rank++) {
    for (const sql of [ARTICLE, COMMENTS]) yield [sql, [NEWEST_ARTICLE - rank]];
  }
  for (let category = 1; category <= CATEGORIES; category++) yield [LATEST, { category }];
  for (const sql of [MOST_DISCUSSED, SECTIONS]) yield [sql];
}

function drawRead(random: Random, article: number): Statement {
  const roll = between(random, 1, 100);
  if (roll <= 30) return [ARTICLE, [article]];
  if (roll <= 55) return [COMMENTS, [article]];
  if (roll <= 80) return [LATEST, { category: between(random, 1, CATEGORIES) }];
  return [roll <= 90 ? MOST_DISCUSSED : SECTIONS];
}

function drawWrite(random: Random, article: number): Statement {
  if (random() < 0.5) return ['UPDATE articles SET views = views + 1 WHERE uid = ?', [article]];
  return [
    "INSERT INTO comments (article_id, name, body, created_at) VALUES (?, 'Reader', 'Agreed.', NOW())",
    [article],
  ];
}

/**
 * Visitors read the news site while others write to it. Every statement goes through both `cached` and `plain`, which
 * are one database: the plain read is the time to beat, and the truth that stale rows are counted against.
 */
export async function runMixedWorkload(
  cached: Pick<Database, 'query' | 'execute' | 'stats'>,
  plain: Pick<Database, 'query' | 'execute'>,
  { writeEvery, statements, seconds }: MixedOptions,
): Promise<MixedResult> {
  const withCache = { cache: true };
  // From a full cache, so that the hit rate shows what the writes do, and not how long the run was.
  for (const [sql, params] of everyRead()) await cached.query(sql, params, withCache);

  const random = seededRandom(11);
  const popular = zipf(random, ARTICLES_IN_DEMAND);
  const giveUpAt = performance.now() + seconds * 1000;
  const hitsBefore = cached.stats().results.hits;
  let [reads, writes, staleRows, cachedSeconds, plainSeconds] = [0, 0, 0, 0, 0];

  const viaCache = <Result>([seconds, result]: [number, Result]): Result => ((cachedSeconds += seconds), result);
  const viaPlain = <Result>([seconds, result]: [number, Result]): Result => ((plainSeconds += seconds), result);

  // It stops only at a full hundred, which keeps the share of writes exact.
  for (let done = 1; done <= statements; done++) {
    const article = NEWEST_ARTICLE - popular();
    if (done % writeEvery === writeEvery / 2) {
      const [sql, params] = drawWrite(random, article);
      // The plain write invalidates nothing, so it goes first, and the other's invalidation covers it.
      viaPlain(await timed(() => plain.execute(sql, params)));
      viaCache(await timed(() => cached.execute(sql, params)));
      writes++;
    } else {
      const [sql, params] = drawRead(random, article);
      const served = viaCache(await timed(() => cached.query(sql, params, withCache)));
      staleRows += countStaleRows(served, viaPlain(await timed(() => plain.query(sql, params))));
      reads++;
    }
    if (done % 100 === 0 && performance.now() > giveUpAt) break;
  }
  const hitRate = (cached.stats().results.hits - hitsBefore) / reads;
  return { reads, writes, hitRate, speedUp: plainSeconds / cachedSeconds, staleRows };
}
