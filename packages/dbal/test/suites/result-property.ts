import { readFileSync } from 'node:fs';
import type { Queryable } from '@unstale/dbal';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { type Engine, openCached, openCaches } from '../support/engines.js';

interface Entry {
  topic: string;
  sql: string;
  params?: object;
  then?: string;
}

const corpusFile = (name: string) =>
  readFileSync(new URL(`../../../sql/test/fixtures/corpus/${name}`, import.meta.url), 'utf8');
const corpus = corpusFile('queries.jsonl')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line) as Entry);
const writes = corpus.filter(({ then }) => then);
const reads: Omit<Entry, 'topic'>[] = [
  ...corpus.filter(({ topic }) => ['joins', 'subqueries', 'cte', 'placeholders', 'grouping'].includes(topic)),
  ...writes.map(({ then }) => ({ sql: then! })),
];

const step = fc.record({
  write: fc.constantFrom(...writes),
  way: fc.constantFrom('alone', 'committed', 'rolled back', 'savepoint'),
  byOther: fc.boolean(),
});

const sorted = (rows: object[]) => rows.toSorted((a, b) => JSON.stringify(a).localeCompare(JSON.stringify(b)));

export function describeResultProperty({ newUrl }: Engine) {
  it('gives the rows of an uncached read after any sequence of writes', async () => {
    const [url, caches] = [await newUrl(), openCaches()];
    const [db, other] = [openCached({ url, caches }), openCached({ url, caches })];
    const statements = corpusFile('schema.sql').trim().split('\n');
    for (const sql of statements) await db.execute(sql);

    async function refill(tx: Queryable) {
      for (const sql of statements.filter((text) => text.startsWith('INSERT'))) {
        await tx.execute(`DELETE FROM ${sql.split(' ')[2]}`);
        await tx.execute(sql);
      }
    }

    async function compare() {
      for (const { sql, params } of reads) {
        const [cached, fresh] = await Promise.all([db.query(sql, params, { cache: true }), db.query(sql, params)]);
        expect(sorted(cached), sql).toStrictEqual(sorted(fresh));
      }
    }

    const property = fc.asyncProperty(fc.array(step, { minLength: 4, maxLength: 8 }), async (steps) => {
      await db.transaction(refill);
      await compare();
      for (const { write, way, byOther } of steps) {
        const writer = byOther ? other : db;
        const run = (scope: Queryable) => scope.execute(write.sql, write.params);
        const done = {
          alone: () => run(writer),
          committed: () => writer.transaction(run),
          'rolled back': () => writer.transaction((tx) => run(tx).then(() => Promise.reject({ code: 'UNDO' }))),
          savepoint: () => writer.transaction((tx) => tx.transaction(run)),
        }[way]();
        await done.catch(({ code }) => expect(['UNDO', 'UNIQUE_VIOLATION']).toContain(code));
        await compare();
      }
    });
    await fc.assert(property, { seed: 20_240_229, numRuns: 6, endOnFailure: true });
    const { hits, misses } = db.stats().results;
    expect(hits).toBeGreaterThan(misses);
  });
}
