import { expect, it } from 'vitest';
import type { Engine } from '../support/engines.js';
import { playSeed } from './generated-run.js';

/** `ROW_SEEDS=100-140 npx vitest run packages/dbal/test/rows -t seed` plays others. */
export function describeGenerated({ name, newUrl }: Engine) {
  const usual = { sqlite: '1-4', postgres: '5-6', mariadb: '7-8' }[name];
  const [first, last = first] = (process.env.ROW_SEEDS ?? usual).split('-').map(Number) as [number, number?];
  const seeds = Array.from({ length: last - first + 1 }, (_, at) => first + at);

  it.each(seeds)('serves no stale row with seed %i', async (seed) => {
    const { written, hits } = await playSeed(seed, name, newUrl);
    expect(written).toBeGreaterThan(15);
    expect(hits).toBeGreaterThan(500);
  });
}
