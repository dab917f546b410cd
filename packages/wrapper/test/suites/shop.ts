import { expect, it } from 'vitest';
import { play } from '../../../dbal/test/rows/workloads/play.js';
import * as shop from '../../../dbal/test/rows/workloads/shop.js';
import type { Context } from '../support/harness.js';

export function describeShop({ join, emptyDatabase }: Context, share: number) {
  it(`serves no stale row, and has ${Math.floor(share * 100)}% of a perfect cache's hits`, async () => {
    const { module, pool, bare } = join(await emptyDatabase());
    let hit = false;
    module.on('statement', ({ cache }) => (hit = cache === 'hit'));
    const cached = async (sql, params) => ({ rows: await pool.query(sql, params), hit });
    const { stale, ofPerfect } = await play(
      shop,
      { write: pool.query, truth: bare.query, cached },
      { operations: 3000 },
    );
    expect(stale).toBe(0);
    expect(ofPerfect).toBeGreaterThan(share);
  });
}
