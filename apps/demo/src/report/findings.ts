import { isTimed, type DemoResults, type FirstExecutions, type TimedQuery } from '../results.js';
import { formatCount } from '../toolkit/format.js';

/** A smaller gain is within the noise of a short run. */
const WORTHWHILE = 1.15;
const USUAL_CAUSES = 'Did its data change meanwhile, or does its ORDER BY leave ties?';

export const helps = (speedUp: number): boolean => speedUp >= WORTHWHILE;
export const counted = (count: number, one: string, many: string): string =>
  `${formatCount(count)} ${count === 1 ? one : many}`;

function sentenceAbout(names: readonly string[], say: (names: string) => string): string[] {
  return names.length === 0 ? [] : [say(new Intl.ListFormat('en').format(names.map((name) => `"${name}"`)))];
}

/** Where caching does not help, and why. */
export function queryFindings(results: readonly TimedQuery[]): string[] {
  const where = (applies: (result: TimedQuery) => boolean) => results.filter(applies).map(({ query }) => query.name);
  return [
    ...sentenceAbout(
      where(({ seconds }) => !helps(seconds.uncached / seconds.statement)),
      (names) => `The statement cache does not help ${names}: the time goes into the database's own work.`,
    ),
    ...sentenceAbout(
      where(({ wasCached, seconds }) => wasCached && !helps(seconds.statement / seconds.result)),
      (names) => `The result cache does not help ${names}: the database answers about as fast as the cache, or faster.`,
    ),
    ...sentenceAbout(
      where(({ isRepeatable, wasCached }) => isRepeatable && !wasCached),
      (names) => `The result cache does not help ${names}: the backend did not keep the rows.`,
    ),
    ...sentenceAbout(
      where(({ isRepeatable }) => !isRepeatable),
      (names) =>
        `The result cache does not help ${names}: rows that depend on the time or on chance are never cached, and were not compared.`,
    ),
  ];
}

export function firstExecutionFindings({ parsed, queries }: FirstExecutions): string[] {
  const count = counted(parsed.empty, 'statement', 'statements');
  return [
    `A new process parsed ${count} with the cache empty, and ${parsed.filled} with it filled.`,
    ...sentenceAbout(
      queries.filter(({ empty, filled }) => !helps(empty / filled)).map(({ name }) => name),
      (names) => `A filled dbal cache does not help ${names}: parsing is cheap beside fetching and running.`,
    ),
  ];
}

/** Everything that went wrong. Any of it makes the demo exit with an error. */
export function problemsOf({ queries, firstExecutions, site, failures }: DemoResults): string[] {
  const problems = queries.flatMap((result) => {
    const { name, line } = result.query;
    const subject = `"${name}"${line === undefined ? '' : ` (line ${line})`}`;
    if (!isTimed(result)) return [`${subject} was not timed. ${result.error}`];
    if (result.differing.length === 0) return [];
    return [`${subject} gave different rows with: ${result.differing.join(', ')}. ${USUAL_CAUSES}`];
  });
  for (const { name, hasSameRows } of firstExecutions?.queries ?? []) {
    if (!hasSameRows) problems.push(`"${name}" gave different rows in a new process. ${USUAL_CAUSES}`);
  }
  if (site && !site.page.isFreshAfterEdit) problems.push('The cached page was stale after an edit.');
  if (site?.mixed.some(({ staleRows }) => staleRows > 0)) problems.push('The mixed workload read stale rows.');
  return [...problems, ...failures];
}
