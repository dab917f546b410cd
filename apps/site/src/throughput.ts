import { formatCount, formatRate, formatRatio, median, turnsOf } from '@unstale/demo';
import { createNewsSite, type NewsSiteOptions } from './news-site.js';
import { articles } from './queries.js';

const ROUNDS = 5;
const PAGES = 10;
const CASES = [
  { name: 'newest first', search: '' },
  { name: 'sorted by views', search: '&sort=views&dir=desc' },
  { name: 'title search', search: '&title=bridge' },
];

export interface Throughput {
  readonly articles: number;
  /** In pages a second. */
  readonly results: { readonly name: string; readonly cached: number; readonly uncached: number }[];
}

/** Whole pages from `app.fetch`, one at a time, with the site's joined list once cached and once not. */
export async function measureThroughput(
  options: NewsSiteOptions,
  { secondsPerTurn = 0.4, warmUpPages = 5000 } = {},
): Promise<Throughput> {
  // Two names of one length, so that the pages differ in nothing else.
  const site = await createNewsSite({
    ...options,
    moreQueries: { 'list-a': articles, 'list-b': { ...articles, cache: false } },
  });
  async function load(list: string, page: number, search: string): Promise<string> {
    const response = await site.app.fetch(new Request(`http://localhost/${list}?page=${1 + (page % PAGES)}${search}`));
    if (response.status !== 200) throw new Error(`The page ${list} answered with status ${response.status}.`);
    return response.text();
  }
  async function rate(list: string, search: string): Promise<number> {
    const started = performance.now();
    let pages = 0;
    do await load(list, pages++, search);
    while (performance.now() - started < secondsPerTurn * 1000);
    return (1000 * pages) / (performance.now() - started);
  }

  try {
    const results: Throughput['results'] = [];
    // Both lists share nearly all their code, which takes some thousand pages to be optimised.
    for (let page = 0; page < warmUpPages; page++) await load('list-a', page, '');
    for (const { name, search } of CASES) {
      for (let page = 0; page < 2 * PAGES; page++) {
        const [cached, uncached] = [await load('list-a', page, search), await load('list-b', page, search)];
        if (!cached.includes('<tbody>')) throw new Error(`The list is empty (${name}). Use more articles.`);
        if (cached.replaceAll('list-a', 'list-b') !== uncached) throw new Error(`The cached page differs (${name}).`);
      }
      const rates = { 'list-a': [] as number[], 'list-b': [] as number[] };
      for (let round = 0; round < ROUNDS; round++) {
        for (const list of turnsOf(['list-a', 'list-b'] as const, round)) rates[list].push(await rate(list, search));
      }
      results.push({ name, cached: median(rates['list-a']), uncached: median(rates['list-b']) });
    }
    const [counted] = await site.db.query<{ total: number }>('SELECT COUNT(*) AS total FROM articles');
    return { articles: counted!.total, results };
  } finally {
    await site.close();
  }
}

export function reportThroughput({ articles: articleCount, results }: Throughput): string {
  const line = ([name, ...figures]: string[]) => name!.padEnd(24) + figures.map((text) => text.padStart(10)).join('');
  return [
    `Pages of a list that joins three tables, ${formatCount(articleCount)} articles; median of ${ROUNDS} rounds.`,
    line(['', 'cached', 'uncached', 'ratio']),
    ...results.map(({ name, cached, uncached }) =>
      line([name, formatRate(cached), formatRate(uncached), formatRatio(cached / uncached)]),
    ),
  ].join('\n');
}
