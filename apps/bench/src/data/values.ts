import { between, headline, paragraph, seededRandom, slugOf } from '@unstale/demo';

export type ValueSize = '50 B' | '1 KB' | '100 KB';

export interface Value {
  readonly id: number;
}

export interface Entry {
  readonly key: string;
  readonly value: Value;
  readonly tags: string[];
}

export const AUTHORS = 100;
export const authorTag = (id: number): string => `author:${id % AUTHORS}`;

function article(id: number): Value {
  const random = seededRandom(id);
  const title = headline(random);
  const fields = {
    title,
    slug: slugOf(title),
    teaser: paragraph(random, 2),
    body: paragraph(random, 9),
    author: { id: id % AUTHORS, name: `Reporter ${id % AUTHORS}`, email: `reporter${id % AUTHORS}@example.com` },
    keywords: title.split(' ').slice(0, 3),
    views: between(random, 10, 20_000),
    rating: between(random, 11, 49) / 10,
    hidden: false,
    expiresAt: null,
    publishedAt: new Date(Date.UTC(2024, 0, 1 + (id % 365))).toISOString(),
  };
  return { id, ...fields };
}

const VALUE_BUILDERS: Record<ValueSize, (id: number) => Value> = {
  '50 B': (id) => ({ id, slug: `story-${id}`, views: id * 7, live: true }),
  '1 KB': article,
  '100 KB': (id) => ({ id, articles: Array.from({ length: 100 }, (_, index) => article(id * 100 + index)) }),
};

/** An entry has three tags: one that all share, one that a tenth share, and one that a hundredth share. */
export function makeEntry(id: number, size: ValueSize): Entry {
  const entry = {
    key: `page:${id}`,
    value: VALUE_BUILDERS[size](id),
    tags: ['news', `section:${id % 10}`, authorTag(id)],
  };
  // Through JSON, so that its strings are flat and its own, as when they come from a database.
  return JSON.parse(JSON.stringify(entry)) as Entry;
}

/** Always more than the 64 callers, so that no two of them read one key. */
export function makeEntries(size: ValueSize, count = size === '100 KB' ? 100 : 1000): Entry[] {
  return Array.from({ length: count }, (_, id) => makeEntry(id, size));
}

export const hasId = (value: unknown, id: number): boolean => (value as Value | null | undefined)?.id === id;
