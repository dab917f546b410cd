import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { createRentals, REVENUE_QUERY } from '../src/data/rentals.js';
import { kyselyClient, preparedByHand, unstaleClient } from '../src/stores/sql-clients.js';
import { compiling, nodeSqlParser, unstaleCompiler } from '../src/workloads/compiling.js';
import { openWithResultCache, pointQueries, repeatedQuery } from '../src/workloads/queries.js';

function newPlace() {
  const directory = mkdtempSync(join(tmpdir(), 'unstale-bench-sql-'));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  return { url: '', directory, rounds: 5, seconds: 0.001 };
}

it.each(Object.entries({ unstaleClient, preparedByHand, kyselyClient }))('finds a page with %s', async (_, client) => {
  const { operation, isRight, verify } = await pointQueries(client, 'sqlite', newPlace());
  const rows = await operation(7);
  expect([isRight(rows, 7), isRight(rows, 8), isRight([], 7)]).toEqual([true, false, false]);
  await expect(verify(7)).resolves.toBeUndefined();
});

it('compiles most of the corpus in both contenders', async () => {
  const { note, operation, isRight } = await compiling(await unstaleCompiler('sqlite'), await nodeSqlParser());
  const [accepted, all] = note().match(/\d+/g).map(Number);
  expect(accepted / all).toBeGreaterThan(0.9);
  expect([isRight(await operation(0), 0), isRight(await operation(0), 1)]).toEqual([true, false]);
});

it('notices a cached query that was not a hit', async () => {
  const environment = newPlace();
  const db = await openWithResultCache(`sqlite:${await createRentals(environment.directory)}`, environment);
  onTestFinished(() => db.close());
  const { prepare, operation, verify } = await repeatedQuery(db, REVENUE_QUERY, [], true);
  await prepare();
  expect(await operation(0)).toHaveLength(16);
  await verify(1);

  await prepare();
  await db.invalidateTables(['payment']);
  await operation(1);
  await expect(verify(1)).rejects.toThrow('not hits');
});
