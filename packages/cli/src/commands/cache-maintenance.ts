import type { Cache } from '@unstale/core';
import type { CacheDescription } from '@unstale/manager';
import { type Failure, failureOf, type Report } from '../output/report.js';
import { columns, quoted } from '../output/text.js';
import { groupsOf, IN_OTHER_PROCESS, isInProcess, selectCaches, withCaches } from './caches.js';
import type { Options } from './options.js';

interface Task {
  readonly done: 'flushed' | 'collected';
  readonly failureCode: string;
  readonly names?: readonly string[];
  readonly data?: object;
  run(cache: Cache): Promise<void>;
}

interface Outcome {
  readonly name: string;
  readonly backend: string;
  readonly status: Task['done'] | 'unreachable' | 'failed';
  readonly message?: string;
}

export function flush(options: Options, names: string[]): Promise<Report> {
  return forEachCache(options, { done: 'flushed', failureCode: 'FLUSH_FAILED', names, run: (cache) => cache.flush() });
}

export function flushTags(options: Options, tags: string[]): Promise<Report> {
  const run = (cache: Cache) => cache.flushByTags(tags);
  return forEachCache(options, { done: 'flushed', failureCode: 'FLUSH_FAILED', data: { tags }, run });
}

export function collectGarbage(options: Options): Promise<Report> {
  const run = (cache: Cache) => cache.collectGarbage();
  return forEachCache(options, { done: 'collected', failureCode: 'COLLECTION_FAILED', run });
}

/** One broken cache does not stop the others. */
function forEachCache(options: Options, task: Task): Promise<Report> {
  return withCaches(options, async (caches) => {
    const selected = selectCaches(caches, task.names ?? [], groupsOf(options));
    const outcomes = await Promise.all(
      selected.map((cache) => attempt(cache, task, () => task.run(caches.getCache(cache.name)))),
    );
    return {
      data: { ...task.data, caches: outcomes },
      lines: columns(outcomes.map(({ name, status, message }) => [name, message ? `${status}: ${message}` : status])),
      error: failureAmong(outcomes, task),
    };
  });
}

async function attempt(cache: CacheDescription, { done }: Task, run: () => Promise<void>): Promise<Outcome> {
  const { name, backend, local } = cache;
  if (isInProcess(cache)) return { name, backend, status: 'unreachable', message: IN_OTHER_PROCESS };
  try {
    await run();
  } catch (error) {
    return { name, backend, status: 'failed', message: failureOf(error).message };
  }
  if (!local || done !== 'flushed') return { name, backend, status: done };
  return { name, backend, status: done, message: `local layers follow within ${local.maxStaleness} s` };
}

/**
 * An in-memory cache cannot be reached from here. Most applications have one, so it is an error only if it was named.
 */
function failureAmong(outcomes: readonly Outcome[], { done, failureCode, names = [] }: Task): Failure | undefined {
  const withStatus = (wanted: string) => outcomes.filter(({ status }) => status === wanted).map(({ name }) => name);
  const failed = withStatus('failed');
  if (failed.length > 0) {
    return { code: failureCode, message: `Not ${done}: ${quoted(failed)}. Fix the cause and run the command again.` };
  }
  const missed = withStatus('unreachable').filter((name) => names.includes(name));
  if (missed.length === 0) return undefined;
  return {
    code: 'CACHE_UNREACHABLE',
    message:
      `Not ${done}: ${quoted(missed)}. Only the application can reach its own memory: ` +
      'flush from there, restart it, or choose a shared backend.',
  };
}
