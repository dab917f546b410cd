import { isInstalled, mustNotLoad, until } from '@unstale/testing';
import { describe, expect, test } from 'vitest';
import { NETWORK_BACKENDS, openProcess, proxyTo, temporary, TIMEOUT } from './helpers.js';

describe.for(NETWORK_BACKENDS)('$backend in an outage', ({ backend, start, optionsFor }) => {
  const it = test.runIf(isInstalled(backend));
  const open = (server: { address: string }, options = {}) =>
    openProcess(backend, { ...optionsFor(server.address), ...options });
  const startServer = (args: string[] = []) => temporary<Awaited<ReturnType<typeof start>>>(start({ args }));

  it('misses at the deadline of a frozen server, then at once, and recovers through half-open', async () => {
    const server = await startServer();
    const { cache, clock, errors, breakerStates, recover } = open(server);
    await cache.set('key', 'kept');
    server.freeze();

    for (let failure = 0; failure < 3; failure++) {
      let answered = false;
      const read = cache.get('key').finally(() => (answered = true));
      await clock.advance(TIMEOUT - 0.001);
      expect(answered).toBe(false);
      await clock.advance(0.001);
      expect(await read).toBeUndefined();
    }
    expect(errors[0]).toMatchObject({ code: 'BACKEND_TIMEOUT', message: expect.stringContaining(server.address) });
    // The clock stands still, so these end only because the breaker is open.
    expect(await cache.get('key')).toBeUndefined();
    expect(await cache.getOrSet('key', () => 'loaded')).toBe('loaded');
    await expect(cache.set('other', 1)).rejects.toMatchObject({ code: 'SET_UNCONFIRMED' });

    server.thaw();
    await recover();
    expect(breakerStates).toEqual(['open', 'half-open', 'closed']);
    expect(await cache.get('key')).toBe('kept');
  });

  it('ends the first call by its deadline when the server accepts and never answers', async () => {
    const server = await startServer();
    server.freeze();
    const { cache, pass, recover } = open(server);
    expect(await pass(cache.getOrSet('key', () => 'loaded'))).toBe('loaded');
    server.thaw();
    await recover();
    await cache.set('key', 'stored');
    expect(await cache.get('key')).toBe('stored');
  });

  it('keeps a deadline for each call while more calls keep coming', async () => {
    const server = await startServer();
    const { cache, clock } = open(server);
    await cache.set('key', 1);
    server.freeze();
    const reads = [];
    for (let step = 0; step < 10; step++) {
      reads.push(cache.get('key'));
      await clock.advance(TIMEOUT / 10);
    }
    expect(await reads[0]).toBeUndefined();
    server.thaw();
  });

  it('answers from the loader while the server is dead, and caches again after its restart', async () => {
    const server = await startServer();
    const { cache, errors, recover } = open(server);
    await cache.set('key', 'old', { tags: ['tag'] });
    await server.kill();
    expect(await cache.getOrSet('key', () => 'loaded')).toBe('loaded');
    await expect(cache.flushByTag('tag')).rejects.toMatchObject({ code: 'INVALIDATION_UNCONFIRMED' });
    expect(errors[0]).toMatchObject({ code: 'BACKEND_UNAVAILABLE' });

    await server.restart();
    await recover();
    expect(await cache.getOrSet('key', () => 'new', { tags: ['tag'] })).toBe('new');
    expect(await cache.getOrSet('key', mustNotLoad)).toBe('new');
  });

  it('connects to a server that was down when the cache was created', async () => {
    const server = await startServer();
    await server.kill();
    const { cache, recover } = open(server);
    for (let read = 0; read < 5; read++) expect(await cache.get('key')).toBeUndefined();
    await server.restart();
    await recover();
    await cache.set('key', 1);
    expect(await cache.get('key')).toBe(1);
  });

  it('does not serve what an unconfirmed invalidation covers, and delivers it unasked', async () => {
    const server = await startServer();
    const proxy = await proxyTo(server);
    const [own, other] = [open(proxy), open(server)];
    await own.cache.setMany({ removed: 1, kept: 2 });
    await own.cache.set('tagged', 3, { tags: ['tag'] });

    proxy.hold('requests');
    const invalidations = Promise.allSettled([own.cache.remove('removed'), own.cache.flushByTag('tag')]);
    expect((await own.pass(invalidations)).map(({ status }) => status)).toEqual(['rejected', 'rejected']);
    expect(await own.pass(own.cache.getMany(['removed', 'tagged']))).toEqual([undefined, undefined]);
    expect(await other.cache.getMany(['removed', 'tagged'])).toEqual([1, 3]);

    proxy.drop();
    proxy.release();
    await until('the retry', async () => (await own.clock.advance(1), !own.caches.stats().main!.pendingInvalidations));
    expect(await other.cache.getMany(['removed', 'tagged', 'kept'])).toEqual([undefined, undefined, 2]);
  });

  it('widens too many unconfirmed invalidations to a flush', async () => {
    const server = await startServer();
    const proxy = await proxyTo(server);
    const [own, other] = [open(proxy), open(server)];
    const keys = Array.from({ length: 3000 }, (_, index) => `key ${index}`);
    await own.cache.setMany(keys.map((key) => [key, 1] as const));

    proxy.hold('requests');
    await own.pass(Promise.allSettled(keys.map((key) => own.cache.remove(key))));
    expect(own.caches.stats().main!.pendingInvalidations).toBe(1);
    proxy.drop();
    proxy.release();
    await own.recover();
    expect(new Set(await other.cache.getMany(keys))).toEqual(new Set([undefined]));
  });

  it('never serves a flushed value while memory pressure evicts tokens and entries', async () => {
    const server = await startServer(
      backend === 'redis' ? ['--maxmemory', '3mb', '--maxmemory-policy', 'allkeys-lru'] : ['-m', '8'],
    );
    const { cache, caches } = open(server);
    const keys = Array.from({ length: 50 }, (_, index) => `key ${index}`);
    const evictions = async () => {
      const report = await server.command(backend === 'redis' ? 'info' : 'stats');
      return Number(/(?:evicted_keys:|STAT evictions )(\d+)/.exec(report)![1]);
    };
    let hits = 0;
    for (let version = 0; version < 10 || (await evictions()) < 5000; version++) {
      await cache.flushByTag('tag');
      // Small records, since memcached evicts a token only for another record of its size.
      const filler = Array.from({ length: 3000 }, (_, index) => [`${version} ${index}`, index] as const);
      await Promise.allSettled([caches.getCache('second').setMany(filler)]);
      expect(new Set(await cache.getMany(keys))).toEqual(new Set([undefined]));
      await cache.getOrSetMany(keys, (missing) => new Map(missing.map((key) => [key, version])), { tags: ['tag'] });
      const values = (await cache.getMany(keys)).filter((value) => value !== undefined);
      expect(values.filter((value) => value !== version)).toEqual([]);
      hits += values.length;
    }
    expect(hits).toBeGreaterThan(0);
  });
});
