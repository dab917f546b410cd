const MAX_FINDINGS = 5;

export interface Counts {
  operations: number;
  /** Values that came from the cache and were checked. */
  hits: number;
  /** Writes and invalidations that rejected, as they may during a fault. */
  unconfirmed: number;
  stale: number;
  wrong: number;
  hung: number;
}

export const noCounts = (): Counts => ({ operations: 0, hits: 0, unconfirmed: 0, stale: 0, wrong: 0, hung: 0 });

/** What one worker has seen. */
export class Counters {
  readonly counts = noCounts();
  /** The first few violations, in words. */
  readonly findings: string[] = [];

  hit(): void {
    this.counts.hits++;
  }

  unconfirmed(): void {
    this.counts.unconfirmed++;
  }

  violation(kind: 'stale' | 'wrong' | 'hung', details: string): void {
    this.counts[kind]++;
    if (this.findings.length < MAX_FINDINGS) this.findings.push(`${kind}: ${details}`);
  }
}
