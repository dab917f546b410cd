import { messageOf, UnstaleError } from '@unstale/core';
import type { Query } from '../input/query-file.js';
import { isTimed, type FirstExecutions, type QueryResult, type QueryTimes, type TimedQuery } from '../results.js';
import { openCaches, statementBackend, type Setup } from '../setup.js';
import { median } from '../toolkit/statistics.js';
import { moduleBeside, Subprocess } from '../toolkit/subprocess.js';
import { showProgress } from '../toolkit/terminal.js';
import type { FirstRun } from './first-execution.js';
import type { Request } from './query-main.js';

const START_SECONDS = 60;
const FIRST_EXECUTION_ROUNDS = 3;
/** Beside a query that takes longer, compiling it is lost in the noise. */
const SLOWEST_FOR_FIRST_EXECUTION = 0.25;

const startProcess = () => new Subprocess<Request>(moduleBeside(import.meta.url, 'query-main'));

function explain(error: unknown): string {
  const isLate = error instanceof UnstaleError && error.code === 'SUBPROCESS_TIMEOUT';
  return isLate ? `${error.message} Allow it more with --timeout SECONDS.` : messageOf(error);
}

/** Spends about `seconds` on all the queries together. */
export async function measureQueries(setup: Setup, queries: readonly Query[], seconds: number): Promise<QueryResult[]> {
  const share = Math.min(seconds / (Math.max(queries.length, 6) + 1), setup.timeout / 8);
  const results: QueryResult[] = [];
  let child: Subprocess<Request> | undefined;
  for (const query of queries) {
    showProgress(`Timing query ${results.length + 1} of ${queries.length}: ${query.name}`);
    if (query.problem !== undefined) {
      results.push({ query, error: query.problem });
      continue;
    }
    try {
      if (!child?.isRunning) await (child = startProcess()).ask({ action: 'open', setup }, START_SECONDS);
      results.push({
        query,
        ...(await child.ask<QueryTimes>({ action: 'measure', query, seconds: share }, setup.timeout)),
      });
    } catch (error) {
      results.push({ query, error: explain(error) });
    }
  }
  await child?.close();
  return results;
}

async function runInNewProcess(setup: Setup, chosen: readonly TimedQuery[]): Promise<FirstRun> {
  const child = startProcess();
  const request = { action: 'first', setup, queries: chosen.map(({ query }) => query) } as const;
  return child.ask<FirstRun>(request, START_SECONDS).finally(() => child.close());
}

/** Each round empties the `dbal` cache, and starts one process that fills it and then one that finds it filled. */
export async function measureFirstExecutions(
  setup: Setup,
  results: readonly QueryResult[],
  seconds: number,
): Promise<FirstExecutions | undefined> {
  const chosen = results.filter(isTimed).filter((result) => result.seconds.statement < SLOWEST_FOR_FIRST_EXECUTION);
  if (chosen.length === 0) return undefined;
  const caches = openCaches(setup);
  const [empty, filled]: [FirstRun[], FirstRun[]] = [[], []];
  const giveUpAt = performance.now() + seconds * 1000;
  try {
    do {
      showProgress(`Timing first executions in new processes, round ${empty.length + 1}`);
      await caches.getCache('dbal').flush();
      empty.push(await runInNewProcess(setup, chosen));
      filled.push(await runInNewProcess(setup, chosen));
    } while (empty.length < FIRST_EXECUTION_ROUNDS && performance.now() < giveUpAt);
  } finally {
    await caches.close();
  }
  const medianOf = (runs: FirstRun[], index: number) => median(runs.map((run) => run.queries[index]!.seconds));
  const mostParsed = (runs: FirstRun[]) => Math.max(...runs.map(({ parsed }) => parsed));
  return {
    backend: String(statementBackend(setup).backend),
    parsed: { empty: mostParsed(empty), filled: mostParsed(filled) },
    queries: chosen.map(({ query, isRepeatable, fingerprint }, index) => ({
      name: query.name,
      empty: medianOf(empty, index),
      filled: medianOf(filled, index),
      hasSameRows:
        !isRepeatable || [...empty, ...filled].every((run) => run.queries[index]!.fingerprint === fingerprint),
    })),
  };
}
