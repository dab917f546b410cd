import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createCacheManager } from '@unstale/manager';
import { ManualClock } from '@unstale/testing';
import { onTestFinished, vi } from 'vitest';

/** A backend in a Map, which can fail or hang. */
export function mapBackend() {
  const records = new Map();
  const server = { records, mode: 'up', calls: 0 };
  const handle = (work) => async (items) => {
    server.calls++;
    if (server.mode === 'down') throw new Error('connect ECONNREFUSED redis://user:hunter2@127.0.0.1');
    if (server.mode === 'frozen') await new Promise(() => {});
    return items.map(work);
  };
  const put = (key, value) => (value ? records.set(key, value) : records.delete(key));
  const backend = () => ({
    maxValueBytes: 10_000,
    getMany: handle((key) => records.get(key)),
    setMany: handle(({ key, value }) => put(key, value)),
    deleteMany: handle((key) => put(key, undefined)),
    compareAndSetMany: handle(({ key, expected, value }) => {
      const same = expected ? records.get(key)?.equals(expected) : !records.has(key);
      if (same) put(key, value);
      return Boolean(same);
    }),
  });
  return Object.assign(server, { backend });
}

export function open(configuration, options = {}) {
  const clock = options.clock ?? new ManualClock();
  const caches = createCacheManager({ ...options, clock, cacheConfigurations: { main: configuration } });
  const errors = [];
  caches.on('error', ({ error }) => errors.push(error));
  onTestFinished(async () => {
    await Promise.all([caches.close(), clock.advance(10)]);
  });
  return { caches, cache: caches.getCache('main'), clock, errors, stats: () => caches.stats().main };
}

/** A manager with two caches: `pages`, whose loaders read `parts`. */
export function openPair(first, second, options = {}, names = ['pages', 'parts']) {
  const clock = options.clock ?? new ManualClock();
  const directory = join(tmpdir(), `unstale-pair-${randomUUID()}`);
  const cacheConfigurations = { [names[0]]: first, [names[1]]: second };
  const caches = createCacheManager({ ...options, clock, directory, cacheConfigurations });
  const errors = [];
  caches.on('error', ({ error }) => errors.push(error));
  onTestFinished(async () => {
    await Promise.all([caches.close(), clock.advance(10)]);
    rmSync(directory, { recursive: true, force: true });
  });
  return { caches, pages: caches.getCache(names[0]), parts: caches.getCache(names[1]), clock, errors };
}

/** The process warnings of the running test, which are not printed. */
export function watchWarnings() {
  const warnings = [];
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation((message) => void warnings.push(message));
  onTestFinished(() => spy.mockRestore());
  return warnings;
}
