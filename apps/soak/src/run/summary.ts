import { formatCount, tableAsText } from '@unstale/demo';
import type { Scenario } from '../scenario.js';
import type { Outcome } from './run-scenario.js';
import { memoryGrowth } from './verdict.js';

export interface Result {
  readonly scenario: Scenario;
  readonly outcome: Outcome;
  readonly complaints: readonly string[];
}

const COLUMNS = [
  'Scenario',
  'Operations',
  'Hits',
  'Unconfirmed',
  'Stale',
  'Wrong',
  'Hung',
  'Memory',
  'Time',
  'Verdict',
];

export function summarize(results: readonly Result[]): string {
  const table = tableAsText({ columns: COLUMNS, rows: results.map(rowOf), textColumns: [0, COLUMNS.length - 1] });
  return [table, ...results.flatMap(notesOn)].join('\n');
}

function rowOf({ scenario, outcome, complaints }: Result): string[] {
  const { operations, hits, unconfirmed, stale, wrong, hung } = outcome.counts;
  const growth = memoryGrowth(outcome);
  return [
    scenario.name,
    ...[operations, hits, unconfirmed, stale, wrong, hung].map(formatCount),
    growth === undefined ? '' : `${growth < 0 ? '' : '+'}${(growth / 1e6).toFixed(1)} MB`,
    `${Math.round(outcome.seconds)} s`,
    complaints.length > 0 ? 'FAILED' : scenario.expectStale ? 'stale, as expected' : 'passed',
  ];
}

function notesOn({ scenario, outcome, complaints }: Result): string[] {
  const faults = Object.entries(outcome.faults).map(([name, count]) => `${name} ×${count}`);
  const details = [...complaints, ...outcome.findings.slice(0, complaints.length > 0 ? undefined : 1)];
  return [`\n${scenario.name}: ${faults.join(', ') || 'no faults'}`, ...details.map((detail) => `  ${detail}`)];
}
