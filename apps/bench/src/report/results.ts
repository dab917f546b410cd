import { median, spread } from '@unstale/demo';
import type { Details, Row, Target, Unit } from '../harness/row.js';
import type { Machine } from './machine.js';

export const FORMAT_VERSION = 1;

/** `short` misses a target. `lost` is behind a contender against which there is no target. */
export type Verdict = 'met' | 'short' | 'ahead' | 'lost';

export interface Measurement {
  rounds: number[];
  details?: Details;
  error?: string;
  /** Its server is not installed; `error` gives the install command. */
  isSkipped?: boolean;
}

export interface ContenderResult extends Details, Omit<Measurement, 'details'> {
  readonly name: string;
  readonly target?: Target | undefined;
  readonly median?: number;
  readonly spread?: number;
  /** The subject's median divided by this one's. */
  readonly ratio?: number;
  /** The same for the bytes allocated, in a row whose targets bound them. */
  readonly allocationRatio?: number | undefined;
  readonly verdict?: Verdict;
}

export interface RowResult {
  readonly id: string;
  readonly title: string;
  readonly unit: Unit;
  readonly contenders: readonly ContenderResult[];
}

export interface Run {
  readonly formatVersion: typeof FORMAT_VERSION;
  readonly date: string;
  readonly machine: Machine;
  readonly rounds: number;
  readonly roundSeconds: number;
  readonly totalSeconds: number;
  readonly sections: readonly { readonly title: string; readonly rows: readonly RowResult[] }[];
}

export const rowsOf = (run: Pick<Run, 'sections'>): RowResult[] => run.sections.flatMap(({ rows }) => rows);

function judge(unit: Unit, target: Target | undefined, ratios: readonly number[]): Verdict {
  if (target) {
    const holds = (ratio: number) => ('atLeast' in target ? ratio >= target.atLeast : ratio <= target.atMost);
    return ratios.every(holds) ? 'met' : 'short';
  }
  const higherIsBetter = unit === 'rate' || unit === 'share';
  return ratios.every((ratio) => (higherIsBetter ? ratio >= 1 : ratio <= 1)) ? 'ahead' : 'lost';
}

export function summarize(row: Row, measurements: readonly Measurement[]): RowResult {
  const figures = measurements.map(({ details, ...measurement }, index): ContenderResult => {
    const { name, target } = row.contenders[index]!;
    if (measurement.error !== undefined) return { name, target, ...measurement };
    const { rounds } = measurement;
    return { name, target, median: median(rounds), spread: spread(rounds), ...details, rounds };
  });
  const subject = figures[0]!;
  const contenders = figures.map((other) => {
    if (other === subject || subject.median === undefined || other.median === undefined) return other;
    const ratio = subject.median / other.median;
    const allocationRatio = row.boundsAllocation ? subject.allocated! / other.allocated! : undefined;
    return {
      ...other,
      ratio,
      allocationRatio,
      verdict: judge(row.unit, other.target, [ratio, allocationRatio ?? ratio]),
    };
  });
  return { id: row.id, title: row.title, unit: row.unit, contenders };
}
