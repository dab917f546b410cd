import { AsyncLocalStorage } from 'node:async_hooks';
import {
  activeLoad,
  type Cache,
  checkFields,
  type Clock,
  describeValue,
  type FieldRules,
  messageOf,
  rules,
  systemClock,
  UnstaleError,
  Warnings,
} from '@unstale/core';
import {
  checkResultCache,
  createEvents,
  Invalidator,
  RESULT_CACHE_FIELDS,
  ResultStats,
  SchemaMarkers,
} from '@unstale/dbal';
import { AnalysisCache } from './analysis-cache.js';
import type { WrapperControls, WrapperOptions } from './api.js';
import type { Caller, Engine } from './driver.js';
import { Schemas } from './schemas.js';
import { StatementTags } from './statement-tags.js';

const FIELDS: FieldRules = {
  ...RESULT_CACHE_FIELDS,
  caches: { ...RESULT_CACHE_FIELDS.caches, required: true },
  resultCache: { ...RESULT_CACHE_FIELDS.resultCache, required: true },
  cacheTables: {
    expected: "'all' or an array of table names",
    test: (value) => value === 'all' || rules.texts.test(value),
  },
  includeValues: rules.boolean,
  clock: rules.object,
};

const CONSEQUENCES = {
  schema: 'Unstale could not read the schema, so it caches no query until it can.',
  invalidation: 'Listen to the "error" event of the wrapped driver to hear of each such case.',
};

const PLAIN_CALLER: Caller = { active: undefined, uncached: false };

/** What the pools and connections of one wrapped module share. */
export class Wrapper {
  readonly events = createEvents();
  readonly stats = new ResultStats();
  readonly tags = new StatementTags(this.stats);
  readonly cache: Cache<unknown>;
  readonly clock: Clock;
  readonly includeValues: boolean;
  /** In lower case. */
  readonly cacheTables: 'all' | ReadonlySet<string> | undefined;
  readonly analyses: AnalysisCache;
  readonly schemas: Schemas;
  readonly invalidator: Invalidator;
  readonly #uncached = new AsyncLocalStorage<true>();
  readonly #warnings = new Warnings();
  #uncachedRuns = 0;

  constructor(
    readonly engine: Engine,
    options: WrapperOptions,
    where: string,
  ) {
    checkFields(options, FIELDS, where);
    const { caches, resultCache, cacheTables, invalidateBy = 'row', clock = systemClock } = options;
    checkResultCache(resultCache, caches);
    this.cache = caches.getCache(resultCache);
    this.clock = clock;
    this.includeValues = options.includeValues ?? false;
    this.cacheTables = typeof cacheTables === 'object' ? new Set(cacheTables.flatMap(spellings)) : cacheTables;
    this.analyses = new AnalysisCache(engine, this.events, clock);
    const resultCaches = new Set([this.cache]);
    const markers = new SchemaMarkers(resultCaches);
    this.schemas = new Schemas(engine, markers, clock, invalidateBy);
    this.invalidator = new Invalidator(resultCaches, markers, this.stats, this.events);
  }

  /** Call it at the entry of the driver's method, before a pool or a socket changes the async context. */
  caller(): Caller {
    const active = activeLoad();
    const uncached = this.#uncachedRuns > 0 && this.#uncached.getStore() === true;
    return active || uncached ? { active, uncached } : PLAIN_CALLER;
  }

  /** For a failure that no caller sees. With a `topic`, it is also a process warning, once, if nobody listens. */
  report(error: unknown, topic?: keyof typeof CONSEQUENCES): void {
    this.events.emit('error', { error });
    if (!topic || this.events.listening.error) return;
    this.#warnings.once(topic, `${messageOf(error)}\n${CONSEQUENCES[topic]}`);
  }

  controls(): WrapperControls {
    return {
      uncached: (work) => this.#runUncached(work),
      on: (name, listener) => this.events.on(name, listener),
      stats: () => ({ statements: this.analyses.stats(), results: this.stats.report() }),
    };
  }

  async #runUncached<Result>(work: () => Result | PromiseLike<Result>): Promise<Result> {
    if (typeof work !== 'function') {
      throw new UnstaleError('INVALID_ARGUMENT', `Pass a function to uncached(), got ${describeValue(work)}.`);
    }
    this.#uncachedRuns++;
    try {
      // A query builder runs only once it is awaited, which must happen inside the context.
      return await this.#uncached.run(true, async () => await work());
    } finally {
      // An async context slows every promise in the process while it is on.
      if (--this.#uncachedRuns === 0) this.#uncached.disable();
    }
  }
}

/** A name may be given with its schema. */
function spellings(name: string): string[] {
  const lower = name.toLowerCase();
  return [lower, lower.slice(lower.indexOf('.') + 1)];
}
