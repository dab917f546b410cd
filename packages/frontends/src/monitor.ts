import { messageOf, UnstaleError, isError } from '@unstale/core';
import type { BreakerState, CacheEvents, CacheStats, Emitter, NotStoredReason } from '@unstale/core';

/** Counts what one cache does and tells the listeners. */
export class Monitor {
  readonly stats: CacheStats = {
    hits: 0,
    misses: 0,
    loads: 0,
    notStored: 0,
    notStoredByReason: {},
    staleServes: 0,
    sets: 0,
    invalidations: 0,
    evictions: 0,
    errors: 0,
    pendingInvalidations: 0,
    breaker: 'closed',
  };

  constructor(
    readonly cache: string,
    private readonly events: Emitter<CacheEvents>,
    private readonly includeKeys: boolean,
  ) {}

  hit(key: string): void {
    this.stats.hits++;
    if (this.events.listening.hit) this.events.emit('hit', this.#about(key));
  }

  miss(key: string): void {
    this.stats.misses++;
    if (this.events.listening.miss) this.events.emit('miss', this.#about(key));
  }

  stale(key: string, reason: 'revalidating' | 'error'): void {
    this.stats.staleServes++;
    if (this.events.listening.stale) this.events.emit('stale', { ...this.#about(key), reason });
  }

  set(key: string): void {
    this.stats.sets++;
    if (this.events.listening.set) this.events.emit('set', this.#about(key));
  }

  load(keys: readonly string[], milliseconds: number, failure?: { error: unknown }): void {
    this.stats.loads++;
    if (!this.events.listening.load) return;
    const duration = milliseconds / 1000;
    this.events.emit('load', { cache: this.cache, duration, ...(this.includeKeys && { keys }), ...failure });
  }

  /** A batch whose keys have different reasons counts once, by the first. */
  notStored(reasons: ReadonlyMap<string, NotStoredReason>): void {
    const { stats } = this;
    const [reason] = reasons.values() as unknown as [NotStoredReason];
    stats.notStored++;
    // Replaced, so that a copy of the stats does not change later.
    stats.notStoredByReason = { ...stats.notStoredByReason, [reason]: (stats.notStoredByReason[reason] ?? 0) + 1 };
    if (!this.events.listening.notStored) return;
    this.events.emit('notStored', {
      cache: this.cache,
      reason,
      ...(this.includeKeys && { keys: [...reasons.keys()] }),
    });
  }

  invalidation(kind: 'keys' | 'tags' | 'all', names: readonly string[]): void {
    this.stats.invalidations++;
    if (!this.events.listening.invalidation) return;
    this.events.emit('invalidation', { cache: this.cache, kind, ...(this.includeKeys && kind !== 'all' && { names }) });
  }

  readonly eviction = (): void => {
    this.stats.evictions++;
    if (this.events.listening.eviction) this.events.emit('eviction', { cache: this.cache });
  };

  readonly error = (cause: unknown): void => {
    this.stats.errors++;
    if (!this.events.listening.error) return;
    const error = isError(cause) ? cause : new UnstaleError('UNEXPECTED_FAILURE', messageOf(cause), { cause });
    this.events.emit('error', { cache: this.cache, error });
  };

  readonly breaker = (state: BreakerState): void => {
    if (state === this.stats.breaker) return;
    this.stats.breaker = state;
    if (this.events.listening.breaker) this.events.emit('breaker', { cache: this.cache, state });
  };

  #about(key: string): { cache: string; key?: string } {
    return this.includeKeys ? { cache: this.cache, key } : { cache: this.cache };
  }
}
