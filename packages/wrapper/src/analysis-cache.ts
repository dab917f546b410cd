import { type Clock, detach, type Emitter } from '@unstale/core';
import type { DatabaseEvents, DatabaseStats } from '@unstale/dbal';
import { LRUCache } from 'lru-cache';
import type { Analysed, Analysis } from './analysis.js';

/** A text with its literals taken out. */
export interface Template {
  readonly text: string;
  /** By position. A literal whose value we do not work out, such as one with escapes, is `UNKNOWN_VALUE`. */
  readonly literals: readonly unknown[];
}

/** How one dialect's texts are read. Neither function throws. */
export interface Analyser {
  /** Gives the text itself if its literals cannot be told from the code. */
  template(sql: string): Template;
  analyse(sql: string, template: Template): Analysis;
}

const MAX_ENTRIES = 2000;
const MAX_CHARACTERS = 1_000_000;
const LIMITS = {
  max: MAX_ENTRIES,
  maxSize: MAX_CHARACTERS,
  maxEntrySize: MAX_CHARACTERS / 10,
  sizeCalculation: (_: unknown, text: string) => text.length + 1,
};

/** Analyses each text once, and texts that differ only in their literals once together. */
export class AnalysisCache {
  readonly #byText = new LRUCache<string, Analysed>(LIMITS);
  readonly #byTemplate = new LRUCache<string, Analysis>(LIMITS);
  #hits = 0;
  #parsed = 0;

  constructor(
    private readonly analyser: Analyser,
    private readonly events: Emitter<DatabaseEvents>,
    private readonly clock: Clock,
  ) {}

  /** The values are the text's literals. */
  get(sql: string): Analysed {
    let found = this.#byText.get(sql);
    if (found) {
      this.#hits++;
      return found;
    }
    const text = detach(sql);
    const template = this.analyser.template(text);
    found = { analysis: this.#analysisOf(text, template), values: template.literals };
    this.#byText.set(text, found);
    return found;
  }

  stats(): DatabaseStats['statements'] {
    return { hits: this.#hits, loaded: 0, parsed: this.#parsed, size: this.#byTemplate.size };
  }

  #analysisOf(sql: string, { text, literals }: Template): Analysis {
    const known = this.#byTemplate.get(text);
    if (known) {
      this.#hits++;
      return known;
    }
    const start = this.clock.monotonic();
    // A template is made of slices, which would keep the whole text alive.
    const template = { text: detach(text), literals };
    const analysis = this.analyser.analyse(sql, template);
    this.#parsed++;
    this.#byTemplate.set(template.text, analysis);
    if (this.events.listening.compile) {
      this.events.emit('compile', { sql, source: 'parser', duration: (this.clock.monotonic() - start) / 1000 });
    }
    return analysis;
  }
}
