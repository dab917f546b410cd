import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import type { Backend, BackendDefinition } from '@unstale/core';
import { ManualClock, startFaultProxy, startMemcached, startRedis, until } from '@unstale/testing';
import { createCacheManager } from 'unstale';
import { onTestFinished } from 'vitest';

/** On a manual clock a call times out only when the test says so. This keeps real time out of it too. */
export const TIMEOUT = 50;

export const NETWORK_BACKENDS = [
  { backend: 'redis', start: startRedis, optionsFor: (address: string) => ({ url: address }) },
  { backend: 'memcached', start: startMemcached, optionsFor: (address: string) => ({ servers: [address] }) },
] as const;

/** Stops it when the test ends. */
export async function temporary<Part extends { stop(): Promise<void> }>(starting: Promise<Part>): Promise<Part> {
  const part = await starting;
  onTestFinished(() => part.stop());
  return part;
}

export const proxyTo = (server: { port: number }) => temporary(startFaultProxy(server));

/** A manager on a manual clock, as one process would have it. Those with the same `prefix` share entries. */
export function openProcess(backend: string, options: object, { prefix = 'test', ...settings }: Settings = {}) {
  const clock = new ManualClock();
  const main = { backend, options: { timeout: TIMEOUT, ...options }, ...settings } as never;
  const caches = createCacheManager({ prefix, clock, cacheConfigurations: { main, second: main } });
  const errors: (Error & { code?: string })[] = [];
  const breakerStates: string[] = [];
  caches.on('error', ({ error }) => errors.push(error));
  caches.on('breaker', ({ cache, state }) => cache === 'main' && breakerStates.push(state));

  /** Moves the clock in steps until `promise` has settled. */
  async function pass<T>(promise: Promise<T>, step = TIMEOUT): Promise<T> {
    let settled = false;
    void Promise.allSettled([promise]).then(() => (settled = true));
    await until('a call to end', async () => (await clock.advance(step), settled));
    return promise;
  }

  const recover = () =>
    until('the cache to recover', async () => {
      await clock.advance(0.6);
      await Promise.allSettled([caches.getCache('main').get('probe'), caches.ping('main')]);
      const { breaker, pendingInvalidations } = caches.stats().main!;
      return breaker === 'closed' && pendingInvalidations === 0 && caches.ping('main').then(Array, () => false);
    });

  onTestFinished(() => pass(caches.close()));
  return { caches, cache: caches.getCache('main'), clock, errors, breakerStates, pass, recover };
}

interface Settings {
  prefix?: string;
  local?: { maxStaleness: number };
}

export const uniquePrefix = () => ({ prefix: randomUUID() });

/** A backend with nothing on top of it. */
export function openBackend<Options>(definition: BackendDefinition<Options>, options: Options) {
  const errors: unknown[] = [];
  const clock = new ManualClock();
  const backend = definition.create({
    cacheName: 'main',
    namespace: 'test:',
    options: { timeout: TIMEOUT, ...options },
    directory: '',
    clock,
    reportError: (error) => errors.push(error),
    reportEviction() {},
    reportBreaker() {},
    share(_id, create) {
      const resource = create();
      onTestFinished(async () => void (await Promise.all([resource.close(), clock.advance(TIMEOUT)])));
      return resource;
    },
  }) as Backend;
  return {
    backend,
    errors,
    clock,
    get: async (key: string) => (await backend.getMany([key]))[0],
    set: async (key: string, value: string | Buffer, lifetime = 0) =>
      backend.setMany([{ key, value: Buffer.from(value), lifetime }]),
    swap: async (key: string, expected: Buffer | undefined, value: Buffer | undefined) =>
      (await backend.compareAndSetMany([{ key, expected, value, lifetime: 0 }]))[0],
  };
}

const CHILD_FLAGS = ['--max-old-space-size=256', '--import', 'tsx'];

/** Runs a task of child.ts in a process of its own. */
export function startChild(task: string, options: object, ...more: string[]) {
  const program = fileURLToPath(new URL('child.ts', import.meta.url));
  const child = spawn(process.execPath, [...CHILD_FLAGS, program, task, JSON.stringify(options), ...more]);
  onTestFinished(() => void child.kill('SIGKILL'));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (output += data));
  return { child, output: () => output, ended: once(child, 'close').then(([code]) => ({ code, output })) };
}
