import { formatBytes, formatDuration, formatRate, formatRatio, formatShare, type Table } from '@unstale/demo';
import type { Target, Unit } from '../harness/row.js';
import type { ContenderResult, RowResult } from './results.js';

const FORMATS: Record<Unit, (value: number) => string> = {
  rate: formatRate,
  share: formatShare,
  seconds: formatDuration,
  bytes: formatBytes,
};
const VERDICTS = { met: 'met', short: 'SHORT', ahead: '', lost: 'LOST' };

const optional = (value: number | undefined, format: (value: number) => string): string =>
  value === undefined ? '' : format(value);

function formatTarget(target: Target | undefined): string {
  if (!target) return '';
  return 'atLeast' in target ? `≥ ${target.atLeast}×` : `≤ ${target.atMost}×`;
}

function remarkOn({ error, isSkipped, verdict, allocationRatio, note }: ContenderResult): string {
  if (error !== undefined) return `${isSkipped ? 'skipped' : 'FAILED'}: ${error}`;
  const memory = optional(allocationRatio, (ratio) => `memory ${formatRatio(ratio)}`);
  return [verdict && VERDICTS[verdict], memory, note].filter(Boolean).join('; ');
}

/** A line for each contender. `ratio` is the first contender's median divided by that line's. */
export function resultTable(rows: readonly RowResult[], label: (row: RowResult) => string): Table {
  const columns = ['row', 'contender', 'median', 'spread', 'p99', 'CPU', 'heap', 'ratio', 'target', 'result'];
  const lines = rows.flatMap((row) =>
    row.contenders.map((contender, index) => [
      index === 0 ? label(row) : '',
      contender.name,
      optional(contender.median, FORMATS[row.unit]),
      optional(contender.spread, (spread) => `±${Math.round(spread * 100)}%`),
      optional(contender.p99, formatDuration),
      optional(contender.cpu, formatDuration),
      optional(contender.allocated, formatBytes),
      optional(contender.ratio, formatRatio),
      formatTarget(contender.target),
      remarkOn(contender),
    ]),
  );
  return { columns, rows: lines, textColumns: [0, 1, columns.length - 1] };
}

/** Every missed target, lost comparison and failure, so that none has to be looked for. */
export function shortfallTable(rows: readonly RowResult[], label: (row: RowResult) => string): Table {
  const lines = rows.flatMap((row) =>
    row.contenders
      .filter(({ verdict, error }) => verdict === 'short' || verdict === 'lost' || error !== undefined)
      .map((contender) => [
        label(row),
        contender.name,
        optional(contender.ratio, formatRatio),
        formatTarget(contender.target),
        remarkOn({ ...contender, note: undefined }),
      ]),
  );
  return { columns: ['row', 'against', 'ratio', 'target', 'result'], rows: lines, textColumns: [0, 1, 4] };
}

export function summaryLine(rows: readonly RowResult[]): string {
  const contenders = rows.flatMap((row) => row.contenders);
  const targets = contenders.filter(({ target }) => target);
  const count = (wanted: string) => contenders.filter(({ verdict }) => verdict === wanted).length;
  const compared = count('ahead') + count('lost');
  return `Targets met: ${count('met')} of ${targets.length}. Other comparisons lost: ${count('lost')} of ${compared}.`;
}
