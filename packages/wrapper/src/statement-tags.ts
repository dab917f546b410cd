import type { ResultStats } from '@unstale/dbal';
import type { OnWidening, ReadTags, WriteOutcome, WriteTags } from '@unstale/invalidation';
import type { Analysed } from './analysis.js';

/** Makes the tags of every read and write, and notes in the stats how finely each statement is tracked. */
export class StatementTags {
  readonly #counters = new WeakMap<ReadTags | WriteTags, OnWidening>();

  constructor(private readonly stats: ResultStats) {}

  /** For cached rows and for a loader's dependencies alike. */
  ofRead({ analysis, values }: Analysed, reads: ReadTags): string[] {
    if (!this.#counters.has(reads)) this.#counters.set(reads, this.stats.track(analysis.label, reads.tracking));
    return reads.for(values, this.#counters.get(reads));
  }

  ofWrite({ analysis, values }: Analysed, writes: WriteTags, outcome: WriteOutcome | undefined): string[] {
    if (!this.#counters.has(writes)) {
      const tracking = writes.trackingWith((outcome?.before ?? outcome?.after) !== undefined);
      this.#counters.set(writes, this.stats.track(analysis.label, tracking));
    }
    return writes.for(values, outcome, this.#counters.get(writes));
  }
}
