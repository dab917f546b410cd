import { untracked } from '@unstale/core';
import { ManualClock, mustNotLoad, PausedLoader } from '@unstale/testing';
import { describe, expect, test } from 'vitest';
import { checkLoaderGraph } from '../../testing/src/suite/graph-cases.js';
import { SeededRandom } from '../../testing/src/suite/seeded-random.js';
import { mapBackend, openPair } from './helpers.js';

const memory = { backend: 'transientMemory' };
const shared = () => ({ backend: mapBackend().backend });
const places = { memory: () => memory, shared, local: () => ({ ...shared(), local: { maxStaleness: 100 } }) };
const mixes = Object.keys(places).flatMap((pages) => Object.keys(places).map((parts) => [pages, parts]));
const range = (count) => Array.from({ length: count }, (_, index) => `k${index}`);

test.each(mixes)('random graphs of loaders over %s and %s give no stale value', async (first, second) => {
  for (let seed = 1; seed <= Number(process.env.SEEDS ?? 3); seed++) {
    const { caches, clock } = openPair(places[first](), places[second](), {}, ['main', 'main:2']);
    await checkLoaderGraph(new SeededRandom(seed), [caches], () => clock.advance(40));
  }
});

test('the same check fails with tracking off', async () => {
  const { caches } = openPair(memory, memory, { trackDependencies: false }, ['main', 'main:2']);
  await expect(checkLoaderGraph(new SeededRandom(1), [caches], () => {})).rejects.toThrow(/built from an invalidated/);
});

describe('a shared page over parts in memory', () => {
  function processes(count) {
    const server = shared();
    let loads = 0;
    const all = Array.from({ length: count }, () => {
      const { pages, parts } = openPair(server, memory);
      const part = () => parts.getOrSet('part', () => 'part', { tags: ['tag'] });
      return { parts, page: () => pages.getOrSet('page', () => part().then(() => ++loads)) };
    });
    return all;
  }

  test.each([
    ['flushByTag', 'tag'],
    ['remove', 'part'],
    ['flush', undefined],
  ])('is loaded again by whichever process calls %s, and then shared', async (method, name) => {
    const [a, b] = processes(2);
    expect([await a.page(), await b.page(), await a.page()]).toEqual([1, 1, 1]);
    await b.parts[method](name);
    expect([await a.page(), await b.page(), await a.page(), await b.page()]).toEqual([1, 2, 2, 2]);
    await b.parts[method](name);
    expect(await b.page()).toBe(3);
  });

  test('is not loaded in turns when every process has invalidated the part', async () => {
    const all = processes(3);
    for (const { parts } of all) await parts.flushByTag('tag');
    const seen = [];
    for (let round = 0; round < 3; round++) for (const { page } of all) seen.push(await page());
    expect(seen).toEqual([1, 2, 3, 3, 3, 3, 3, 3, 3]);
  });

  test('is a miss in a process that keeps the parts elsewhere, or has no such cache', async () => {
    const server = shared();
    const { pages, parts } = openPair(server, shared());
    await pages.getOrSet('page', () => parts.getOrSet('part', () => 1));
    expect(await pages.get('page')).toBe(1);
    expect(await openPair(server, memory).pages.get('page')).toBeUndefined();
    expect(await openPair(server, memory, {}, ['pages', 'renamed']).pages.get('page')).toBeUndefined();
  });
});

test('pages in memory keep their tokens while a small cache of parts is written and evicts', async () => {
  const { pages, parts } = openPair(memory, { ...memory, options: { maxBytes: 20_000 } });
  for (const key of range(200)) await pages.getOrSet(key, () => parts.getOrSet(key, () => key, { tags: [key] }));
  for (const key of range(20_000)) await parts.set(`other ${key}`, 1);
  await parts.flushByTag('k7');
  expect((await pages.getMany(range(200))).filter((value) => value === undefined)).toHaveLength(1);
  expect(await parts.getMany(['other k19998', 'other k19999'])).toEqual([1, 1]);
});

describe.each(['memory', 'shared'])('with more reads of %s than the limit', (place) => {
  const keys = range(1500);
  test.each([
    ['set', (parts) => parts.set('k1499', 2)],
    ['remove', (parts) => parts.remove('k0')],
    ['flushByTag', (parts) => parts.flushByTag('k700')],
    ['a missing key that is loaded', (parts) => parts.getOrSet('missing', () => 1)],
  ])('a page is stored with wider dependencies, and sees %s', async (_name, write) => {
    const { pages, parts } = openPair(memory, places[place]());
    await parts.setMany(keys.map((key) => ({ key, value: 1, tags: [key] })));
    await pages.getOrSet('page', async () => {
      for (const slice of [keys.slice(0, 300), keys.slice(300), ['missing']]) await parts.getMany(slice);
      return 'page';
    });
    const kinds = (await pages.dependencies('page')).map(({ kind }) => kind);
    expect(kinds.sort()).toEqual(['anyWrite', 'cache', 'cache', 'missingKey']);
    await write(parts);
    expect(await pages.get('page')).toBeUndefined();
  });
});

test('lists what an entry depends on', async () => {
  const { pages, parts } = openPair(shared(), memory);
  await parts.set('~part', 1, { tags: ['\ud800'] });
  await pages.getOrSet('page', () => parts.getMany(['~part', 'gone']), { tags: ['own'] });
  expect(await pages.dependencies('page')).toEqual([
    { cache: 'pages', kind: 'cache' },
    { cache: 'pages', kind: 'tag', name: 'own' },
    { cache: 'parts', kind: 'cache' },
    { cache: 'parts', kind: 'key', name: '~part' },
    { cache: 'parts', kind: 'key', name: 'gone' },
    { cache: 'parts', kind: 'tag', name: '\ud800' },
    { cache: 'parts', kind: 'missingKey', name: 'gone' },
  ]);
  expect(await pages.dependencies('nothing')).toBeUndefined();
});

test.each([
  ['invalidated', ({ pages }) => pages.flushByTag('own').then(() => 1)],
  ['invalidated', ({ pages }) => pages.remove('page').then(() => 1)],
  ['invalidated', ({ parts }) => parts.get('part').then(() => parts.set('part', 1).then(() => 1))],
  ['expired', ({ parts, clock }) => parts.getOrSet('a', () => 1, { lifetime: 0.1 }).finally(() => clock.advance(0.2))],
  ['undefined', () => undefined],
  ['tooLarge', () => 'x'.repeat(20_000)],
  ['failed', () => Promise.reject(new Error('down'))],
  ['aborted', ({ clock }) => clock.advance(3).then(() => 1)],
  ['unavailable', ({ parts, server }) => ((server.mode = 'down'), parts.get('part').then(() => 1))],
])('reports a load that was not stored as %s', async (reason, loader) => {
  const server = mapBackend();
  const opened = openPair(shared(), { backend: server.backend }, { includeKeys: true });
  const { caches, pages } = opened;
  const events = [];
  caches.on('notStored', (event) => events.push(event));
  await pages.getOrSet('page', () => loader({ ...opened, server }), { tags: ['own'], timeout: 2 }).catch(() => {});
  await pages.getOrSet('stored', () => 1);
  expect(events).toEqual([{ cache: 'pages', reason, keys: ['page'] }]);
  expect(caches.stats().pages).toMatchObject({ notStored: 1, notStoredByReason: { [reason]: 1 } });
  expect(await pages.get('page')).toBeUndefined();
});

test('a page that read a null cache is not stored, since its flushes reach nobody', async () => {
  const { caches, pages, parts } = openPair(memory, { backend: 'null' });
  await pages.getOrSet('page', () => parts.getOrSet('part', () => 1));
  expect(caches.stats().pages.notStoredByReason).toEqual({ disabled: 1 });
  expect(await pages.get('page')).toBeUndefined();
});

test('a page is a miss while a part cannot be checked, and after a set of it that was not confirmed', async () => {
  const server = mapBackend();
  const { pages, parts, clock } = openPair(memory, { backend: server.backend });
  await pages.getOrSet('page', () => parts.getOrSet('part', () => 1));
  server.mode = 'down';
  expect(await pages.get('page')).toBeUndefined();
  await expect(parts.set('part', 2)).rejects.toMatchObject({ code: 'SET_UNCONFIRMED' });
  server.mode = 'up';
  await clock.advance(2);
  expect(await pages.get('page')).toBeUndefined();
});

test('a page depends on what a part read, also if the part was not stored', async () => {
  const { pages, parts } = openPair(memory, shared());
  await parts.set('source', 1);
  const large = async ({ addTags }) => (addTags('late'), 'x'.repeat(20_000 * (await parts.get('source'))));
  for (const invalidate of [() => parts.flushByTag('late'), () => parts.set('source', 2)]) {
    await pages.getOrSet('page', async () => (await parts.getOrSet('large', large)).length);
    expect(await pages.get('page')).toBe(20_000);
    await invalidate();
    expect(await pages.get('page')).toBeUndefined();
  }
});

test("reads after the loader has ended, of its own key or of another manager's cache are no dependencies", async () => {
  const { pages, parts } = openPair(memory, memory);
  const foreign = openPair(memory, memory).parts;
  const [late, other] = [new PausedLoader(), new PausedLoader()];
  void pages.getOrSet('keeps the context on', other.load);
  let read;
  await pages.getOrSet('page', async () => {
    read = late.load().then(() => parts.get('part'));
    return [await pages.get('page'), await foreign.get('part')];
  });
  late.finish();
  await read;
  other.finish(1);
  expect(await pages.dependencies('page')).toEqual([{ cache: 'pages', kind: 'cache' }]);
});

test('a query builder is tracked when a loader returns it, and not when untracked does', async () => {
  const { pages, parts } = openPair(memory, memory);
  const lazy = { then: (resolve, reject) => parts.get('part').then(resolve, reject) };
  await parts.set('part', 1);
  await pages.getOrSet('tracked', () => lazy);
  await pages.getOrSet('untracked', () => untracked(() => lazy));
  await parts.set('part', 2);
  expect(await pages.getMany(['tracked', 'untracked'])).toEqual([undefined, 1]);
  expect(untracked(() => 5)).toBe(5);
  expect(() => untracked(Promise.resolve())).toThrow(/Pass a function/);
});

test('a slow page keeps the tokens of what it read, and a longer setLifetime extends them', async () => {
  const clock = new ManualClock();
  const { pages, parts } = openPair({ backend: 'database' }, { backend: 'database' }, { clock });
  await parts.set('part', 1, { lifetime: 0 });
  const loader = async ({ setLifetime }) => {
    await parts.get('part');
    await clock.advance(100);
    setLifetime(1000);
    return 'page';
  };
  await pages.getOrSet('page', loader, { lifetime: 1 });
  await clock.advance(990);
  await parts.collectGarbage();
  expect(await pages.getOrSet('page', mustNotLoad)).toBe('page');
  await clock.advance(11);
  expect(await pages.get('page')).toBeUndefined();
});

test('a tag that is added after the loader has returned removes the value', async () => {
  const { pages, errors } = openPair(memory, memory);
  let context;
  await pages.getOrSet('page', (given) => ((context = given), 1));
  context.addTags('late');
  expect(await pages.get('page')).toBeUndefined();
  expect(errors[0].message).toMatch(/addTags\(\) was called after the loader had returned/);
});
