import { SpanStatusCode, trace } from '@opentelemetry/api';
import { freePort, ManualClock } from '@unstale/testing';
import { createCacheManager } from 'unstale';
import { expect, it, onTestFinished } from 'vitest';
import { createCacheTelemetry } from '../src/index.js';
import { registerSdk } from './sdk.js';

function open(options = {}, configuration = { backend: 'transientMemory' }) {
  const caches = createCacheManager({ ...options, cacheConfigurations: { news: configuration } });
  onTestFinished(() => caches.close().catch(() => {}));
  return { caches, cache: caches.getCache('news') };
}

const fail = (message) => () => Promise.reject(new Error(message));

it("nests a call under the caller's span, and the loader's work under the call", async () => {
  const sdk = registerSdk();
  const { cache } = open();
  const tracer = trace.getTracer('application');
  await tracer.startActiveSpan('request', async (span) => {
    await cache.getOrSet('key', () => (tracer.startSpan('fetch').end(), 1));
    span.end();
  });
  const names = ['fetch', 'cache load news', 'cache getOrSet news', 'request'];
  const parents = names.slice(0, -1).map((name) => sdk.span(name).parentSpanContext.spanId);
  expect(parents).toEqual(names.slice(1).map((name) => sdk.span(name).spanContext().spanId));

  await cache.get('key');
  expect(sdk.span('cache get news').attributes).toEqual({
    'unstale.cache.name': 'news',
    'unstale.cache.operation': 'get',
    'unstale.cache.hit': true,
  });
});

it('passes every call through, with a span each', async () => {
  const sdk = registerSdk();
  const { cache } = open();
  await cache.setMany({ a: 1, b: 2, c: 3 }, { tags: ['letters'] });
  await cache.remove('a');
  await cache.removeMany(['b']);
  expect(await cache.getMany(['a', 'b', 'c'])).toEqual([undefined, undefined, 3]);
  await cache.flushByTags(['letters']);
  expect(await cache.getOrSetMany(['c'], () => new Map([['c', 4]]))).toEqual([4]);
  await cache.flush();
  await cache.collectGarbage();
  expect(await cache.has('c')).toBe(false);
  expect(
    sdk
      .spans()
      .map(({ name }) => name.split(' ')[1])
      .join(' '),
  ).toBe('setMany remove removeMany getMany flushByTags load getOrSetMany flush collectGarbage has');
  await expect(cache.getOrSet('key', 'no loader')).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
});

it('counts what stats() counts, even after the manager has closed', async () => {
  const sdk = registerSdk();
  const clock = new ManualClock();
  const { caches, cache } = open({ clock }, { backend: 'transientMemory', options: { maxEntries: 5 } });
  const options = { lifetime: 1, staleIfError: 60 };
  await cache.getOrSet('key', () => 1, options);
  await cache.get('key');
  await clock.advance(2);
  await cache.getOrSet('key', fail('down'), options);
  for (let index = 0; index < 20; index++) await cache.set(`key${index}`, index);
  await cache.flushByTag('tag');
  const stats = caches.stats().news;
  await caches.close();

  for (const name of ['hits', 'misses', 'loads', 'staleServes', 'sets', 'invalidations', 'evictions']) {
    const points = await sdk.points(`unstale.cache.${name.replace('Serves', '_serves')}`);
    expect(stats[name], name).toBeGreaterThan(0);
    expect(
      points.reduce((sum, { value }) => sum + value, 0),
      name,
    ).toBe(stats[name]);
  }
  expect((await sdk.points('unstale.cache.load.duration'))[0].value.count).toBe(2);
});

it('shows an outage as errors and an open breaker', async () => {
  const sdk = registerSdk();
  const { cache } = open({}, { backend: 'redis', options: { url: `redis://127.0.0.1:${await freePort()}` } });
  for (let index = 0; index < 4; index++) await cache.get('key');
  expect(await sdk.points('unstale.cache.breaker.state')).toMatchObject([{ value: 2 }]);
  expect((await sdk.points('unstale.cache.errors'))[0].attributes['error.type']).toMatch(/^BACKEND_/);
});

it.each([false, true])('shows keys, tags and error messages only if includeKeys is on: %s', async (includeKeys) => {
  const sdk = registerSdk();
  const { cache } = open({ includeKeys });
  await cache.set('private-key', 'private-value');
  await cache.flushByTag('private-tag');
  await expect(cache.getOrSet('other', fail('private-message'))).rejects.toThrow('private-message');
  expect(sdk.span('cache getOrSet news').status.code).toBe(SpanStatusCode.ERROR);
  const shown = new Set((await sdk.everything()).match(/private-\w+/g));
  expect([...shown]).toEqual(includeKeys ? ['private-key', 'private-tag', 'private-message'] : []);
});

it('does not listen or wrap while no SDK is registered', () => {
  const events = { on: () => expect.unreachable() };
  expect(createCacheTelemetry(events, {})).toBeUndefined();
});

it('can be switched off, or on ahead of the SDK', async () => {
  const early = open({ telemetry: true }).cache;
  await early.get('key');
  const sdk = registerSdk();
  await open({ telemetry: false }).cache.get('key');
  expect(sdk.spans()).toEqual([]);
  await early.get('key');
  expect(sdk.spans()).toHaveLength(1);
  expect(await sdk.points('unstale.cache.misses')).toMatchObject([{ value: 1 }]);
});
