import { describe, expect, it } from 'vitest';
import { onEachEngine, openCached } from '../support/engines.js';
import { describeGenerated } from './generated.js';
import { describeOtherWriters } from './other-writers.js';
import { describePrecision } from './precision.js';
import { brokenRules, RULE_MAPPING } from './rules.js';
import * as forum from './workloads/forum.js';
import { play, throughDatabase } from './workloads/play.js';
import * as shop from './workloads/shop.js';
import * as tracker from './workloads/tracker.js';

// One file, so that each server is started once.
onEachEngine((engine) => {
  describe('precision', () => describePrecision(engine));
  if (engine.name !== 'sqlite') describe('other writers', () => describeOtherWriters(engine));
  describe('generated schemas, reads and writes', () => describeGenerated(engine));

  it('serves no stale row in the case that each rule exists for', async () => {
    expect(await brokenRules(openCached({ url: await engine.newUrl(), mapping: RULE_MAPPING }), engine.name)).toEqual(
      [],
    );
  });

  const workloads = Object.entries(engine.name === 'sqlite' ? { shop, forum, tracker } : { shop });
  it.each(workloads)("gets 90%% of a perfect cache's hits on the %s workload", async (_, workload) => {
    const db = openCached({ url: await engine.newUrl() });
    const { ofPerfect, stale } = await play(workload, throughDatabase(db), { operations: 3000 });
    expect(stale).toBe(0);
    expect(ofPerfect).toBeGreaterThan(0.9);
  });
});
