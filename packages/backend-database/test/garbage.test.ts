import { ManualClock } from '@unstale/testing';
import { expect, test } from 'vitest';
import { countRecords, open, tempDirectory } from './helpers.js';

const entries = (count, more) =>
  Array.from({ length: count }, (_, index) => ({ key: `k${index}`, value: 1, ...more(index) }));

async function start() {
  const { directory, file } = tempDirectory();
  const clock = new ManualClock();
  const { cache } = open(directory, { clock });
  await cache.set('live', 1, { lifetime: 0, tags: ['live'] });
  return { cache, clock, extra: () => countRecords(file) - 3 };
}

test('collectGarbage leaves only live entries and their tokens', async () => {
  const { cache, clock, extra } = await start();
  await cache.setMany(entries(10_000, (index) => ({ tags: [`own ${index}`, `${index % 2}`], lifetime: index % 2 })));
  await cache.flushByTag('0');
  await clock.advance(1);
  await cache.collectGarbage();
  expect([extra(), await cache.get('live')]).toEqual([0, 1]);
});

test('an idle cache clears flushed and expired entries by itself', async () => {
  const { cache, clock, extra } = await start();
  await cache.setMany(entries(1000, () => ({ tags: ['tag'], lifetime: 0 })));
  await cache.flushByTag('tag');
  await clock.advance(5);
  expect(extra()).toBe(0);
  await cache.setMany(entries(1000, (index) => ({ tags: [`own ${index}`], lifetime: 1 })));
  await clock.advance(130);
  expect([extra(), await cache.get('live')]).toEqual([0, 1]);
});

test('writes pay for collection, so garbage stays bounded even if no timer ever fires', async () => {
  const { cache, extra } = await start();
  for (let round = 0; round < 50; round++) {
    await cache.setMany(entries(200, (index) => ({ key: `${round} ${index}`, tags: ['tag'] })));
    await cache.flushByTag('tag');
  }
  expect(extra()).toBeLessThan(1000);
});

test('new tags pay for collection too', async () => {
  const { cache, clock, extra } = await start();
  let now = clock.now();
  clock.now = () => now;
  for (let round = 0; round < 40; round++, now += 2000) {
    const tags = (index) => [...'abc'].map((name) => `${name} ${round} ${index}`);
    await cache.setMany(entries(100, (index) => ({ key: `${round} ${index}`, tags: tags(index), lifetime: 1 })));
  }
  expect(extra()).toBeLessThan(2000);
});

test('collectGarbage spares what is written while it runs', async () => {
  const { directory } = tempDirectory();
  const [{ cache }, other] = [open(directory), open(directory).cache];
  await cache.set('removed', 1, { tags: ['idle'] });
  await cache.remove('removed');
  const collecting = cache.collectGarbage();
  await Promise.all([cache.set('here', 1, { tags: ['idle'] }), other.set('elsewhere', 2, { tags: ['new'] })]);
  await collecting;
  expect(await cache.getMany(['here', 'elsewhere'])).toEqual([1, 2]);
});
