import { describe, expect, it } from 'vitest';
import { makeEntry } from '../src/data/values.js';
import { timedTrial } from '../src/harness/timed-trial.js';
import { runPass } from '../src/harness/workload.js';
import { firstReads, hits, misses, writes } from '../src/workloads/entries.js';
import { mix } from '../src/workloads/mix.js';

const environment = { url: '', directory: '', rounds: 5, seconds: 0.001 };

/** A correct cache with tags, with any of its methods replaced. */
function mapStore(faults = (_entries) => ({})) {
  const entries = new Map();
  const store = {
    get: (key) => entries.get(key)?.value,
    set: (key, value, tags) => entries.set(key, { value, tags }),
    flushTag: (tag) => entries.forEach(({ tags }, key) => tags.includes(tag) && entries.delete(key)),
    ...faults(entries),
  };
  return async () => store;
}

async function round(workload, open) {
  const trial = await timedTrial({ operations: 1500, ...(await workload(open, environment)) }, environment);
  return { figure: await trial.round(), details: await trial.details() };
}

it.each([
  ['50 B', 50],
  ['1 KB', 1000],
  ['100 KB', 100_000],
] as const)('makes values of about %s', (size, bytes) => {
  const ratio = JSON.stringify(makeEntry(123, size).value).length / bytes;
  expect(ratio).toBeGreaterThan(0.9);
  expect(ratio).toBeLessThan(1.15);
});

describe('runPass', () => {
  const pass = { first: 10, milliseconds: Infinity, maxOperations: 500, stride: 7 };

  it('keeps all callers busy, each with an operation of its own', async () => {
    const seen: number[] = [];
    let [running, most] = [0, 0];
    async function operation(number) {
      most = Math.max(most, ++running);
      await Promise.resolve(seen.push(number));
      running--;
    }
    expect(await runPass({ operation, isRight: () => true, callers: 64 }, pass)).toBe(500);
    expect(seen).toEqual(Array.from({ length: 500 }, (_, index) => index + 10));
    expect(most).toBe(64);
  });

  it('checks every result', async () => {
    await expect(runPass({ operation: (n) => n, isRight: (n) => n !== 333 }, pass)).rejects.toThrow('Operation 333');
  });

  it("stops at its deadline, and lets the contender's timers run until then", async () => {
    const workload = { operation: () => 1, isRight: () => true };
    expect(await runPass(workload, { ...pass, milliseconds: 0 })).toBe(7);
    let hasRun = false;
    setImmediate(() => (hasRun = true));
    await runPass(workload, pass);
    expect(hasRun).toBe(true);
  });
});

describe('a cache that cheats gets no figure', () => {
  it.each(Object.entries({ hits: hits('1 KB', 64), firstReads, writes, misses, mix: mix(1500) }))(
    'an honest one gets through %s',
    async (_name, workload) => {
      const { figure, details } = await round(workload, mapStore());
      expect(figure).toBeGreaterThan(0);
      expect(details.p99).toBeGreaterThan(0);
    },
  );

  it('by missing once', async () => {
    let reads = 0;
    const open = mapStore((entries) => ({ get: (key) => (++reads === 1700 ? undefined : entries.get(key).value) }));
    await expect(round(hits('1 KB'), open)).rejects.toThrow('a miss or a wrong value');
  });

  it('by giving part of a value', async () => {
    const open = mapStore((entries) => ({ get: (key) => ({ id: entries.get(key).value.id }) }));
    await expect(round(hits('1 KB'), open)).rejects.toThrow('does not hold what was stored');
  });

  it('by not overwriting', async () => {
    const open = mapStore((entries) => ({ set: (key, value) => entries.has(key) || entries.set(key, { value }) }));
    await expect(round(writes, open)).rejects.toThrow('does not hold what was stored');
  });

  it('by not storing what it loaded', async () => {
    const open = mapStore(() => ({ getOrSet: (_key, load) => load() }));
    await expect(round(misses, open)).rejects.toThrow('does not hold what was stored');
  });

  it('by ignoring tag flushes', async () => {
    const open = mapStore(() => ({ flushTag: () => {} }));
    await expect(round(mix(1500), open)).rejects.toThrow('a miss or a wrong value');
  });
});
