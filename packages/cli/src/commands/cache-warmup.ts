import { failureOf, type Report } from '../output/report.js';
import { columns, count } from '../output/text.js';
import { groupsOf, IN_OTHER_PROCESS, isInProcess, selectCaches, withCaches } from './caches.js';
import type { Options } from './options.js';

export function warmup(options: Options): Promise<Report> {
  return withCaches(options, async (caches) => {
    const groups = groupsOf(options);
    const selected = selectCaches(caches, [], groups);
    // `getOrSet` does not reject during an outage, so watch the error events, or a warm-up that stored nothing would
    // pass.
    const outages = new Map<string, string>();
    caches.on('error', ({ cache, error }) => outages.set(cache, outages.get(cache) ?? failureOf(error).message));

    const problems: string[] = [];
    for (const group of groups.length > 0 ? groups : ['all']) {
      await caches.warmup(group).catch((error: unknown) => problems.push(failureOf(error).message));
    }
    if (problems.length === 0 && outages.size > 0) {
      problems.push(...[...outages].map(([name, message]) => `Cache "${name}" could not be filled: ${message}`));
    }

    const stats = caches.stats();
    const outcomes = selected.map((cache) => {
      const { name, backend } = cache;
      if (isInProcess(cache)) return { name, backend, status: 'unreachable', message: IN_OTHER_PROCESS };
      if (outages.has(name)) return { name, backend, status: 'failed', message: outages.get(name) };
      const { loads, sets } = stats[name]!;
      return { name, backend, status: 'warmed', loads, sets };
    });
    return {
      data: { caches: outcomes },
      lines: columns(
        outcomes.map(({ name, status, message, loads = 0, sets = 0 }) => [
          name,
          `${status}: ${message ?? `${count(loads, 'load')}, ${count(sets, 'set')}`}`,
        ]),
      ),
      error: problems.length > 0 ? { code: 'WARMUP_FAILED', message: problems.join('\n') } : undefined,
    };
  });
}
