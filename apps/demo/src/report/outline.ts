import { isTimed, MODE_NAMES, MODES } from '../results.js';
import type { DemoResults, FirstExecutions, QueryResult, SiteResults } from '../results.js';
import { formatCount, formatDuration, formatRatio, formatShare } from '../toolkit/format.js';
import type { Table } from '../toolkit/table.js';
import { counted, firstExecutionFindings, helps, problemsOf, queryFindings } from './findings.js';

export interface Section {
  readonly title: string;
  readonly explanation: string;
  readonly table: Table;
  readonly findings: readonly string[];
}

/** What the terminal and the HTML report both say. All of it is plain text. */
export interface ReportContent {
  readonly title: string;
  readonly facts: readonly (readonly [label: string, value: string])[];
  readonly warning: string | undefined;
  readonly sections: readonly Section[];
  readonly problems: readonly string[];
}

const table = (columns: string[], rows: string[][]): Table => ({ columns, rows, textColumns: [0] });
const withRatio = (seconds: number, baseline: number): string =>
  `${formatDuration(seconds)} ${`(${formatRatio(baseline / seconds)})`.padStart(9)}`;

function querySection(results: readonly QueryResult[]): Section {
  const rows = results.map((result) => {
    if (!isTimed(result)) return [result.query.name, '', 'not timed'];
    const { query, rowCount, seconds } = result;
    const cached = MODES.slice(1).map((mode) => withRatio(seconds[mode], seconds.uncached));
    return [query.name, formatCount(rowCount), formatDuration(seconds.uncached), ...cached];
  });
  const timed = results.filter(isTimed);
  const same = timed.filter(({ isRepeatable, differing }) => isRepeatable && differing.length === 0).length;
  const check = `All modes returned the same rows for ${same} of ${counted(results.length, 'query', 'queries')}.`;
  return {
    title: 'Time for one query',
    explanation:
      'In brackets: how many times as fast as with no caching, which parses, translates and prepares every time. ' +
      'The driver runs the translated SQL without Unstale.',
    table: table(['query', 'rows', ...Object.values(MODE_NAMES)], rows),
    findings: [check, ...queryFindings(timed)],
  };
}

function firstExecutionSection(first: FirstExecutions): Section {
  const rows = first.queries.map(({ name, empty, filled }) => [name, formatDuration(empty), withRatio(filled, empty)]);
  return {
    title: 'First execution in a new process',
    explanation: `The dbal cache, on the ${first.backend} backend, hands compiled statements from one process to the next.`,
    table: table(['query', 'empty dbal cache', 'filled dbal cache'], rows),
    findings: firstExecutionFindings(first),
  };
}

function siteSections({ page, mixed }: SiteResults, isOwnDatabase: boolean): Section[] {
  const percentage = ({ reads, writes }: (typeof mixed)[number]) => `${Math.round((writes * 100) / (reads + writes))}%`;
  const where = isOwnDatabase ? '' : ' This runs on the generated news site, as your database is never written to.';
  return [
    {
      title: 'Mixed workload, with the result cache',
      explanation: `Hit rates when writes invalidate by table, by row (the default), and only what really changed. Speed-ups are over the statement cache alone. Every read is checked against the database.${where}`,
      table: table(
        ['writes', 'statements', 'hits by table', 'by row', 'perfect', 'speed-up by table', 'by row', 'stale rows'],
        mixed.map((run) => [
          percentage(run),
          formatCount(run.reads + run.writes),
          ...[run.byTable.hitRate, run.byRow.hitRate, run.perfectHitRate].map((share) => formatShare(share)),
          ...[run.byTable, run.byRow].map(({ speedUp }) => formatRatio(speedUp)),
          formatCount(run.staleRows),
        ]),
      ),
      findings: mixed
        .filter(({ byRow }) => !helps(byRow.speedUp))
        .map(
          (run) => `At ${percentage(run)} writes the result cache does not help: its hits do not pay for its misses.`,
        ),
    },
    {
      title: 'A page of the news site',
      explanation: 'A service builds the page from three queries, and keeps it in an injected cache, with no tags.',
      table: table(
        ['page', 'built', 'from the cache', 'after an edit'],
        [
          [
            'category page',
            formatDuration(page.built),
            withRatio(page.cached, page.built),
            page.isFreshAfterEdit ? 'fresh' : 'STALE',
          ],
        ],
      ),
      findings: helps(page.built / page.cached) ? [] : ['Caching the page does not help on this backend.'],
    },
  ];
}

export function outline(results: DemoResults): ReportContent {
  const { firstExecutions, site } = results;
  return {
    title: 'Unstale: cached against uncached queries',
    facts: [
      ['Database', results.database],
      ['Cache backend', results.backend],
      ['Node', process.versions.node],
    ],
    warning: results.busyWarning,
    sections: [
      querySection(results.queries),
      ...(firstExecutions ? [firstExecutionSection(firstExecutions)] : []),
      ...(site ? siteSections(site, results.isOwnDatabase) : []),
    ],
    problems: problemsOf(results),
  };
}
