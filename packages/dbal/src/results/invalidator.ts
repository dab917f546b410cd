import { randomUUID } from 'node:crypto';
import type { Cache, Emitter } from '@unstale/core';
import type { DatabaseEvents } from '../api/observation.js';
import type { Link } from '../connections/link.js';
import type { Session } from '../connections/session.js';
import type { Changes } from './changes.js';
import { tagsOf } from './result-key.js';
import type { ResultStats } from './result-stats.js';

/** A server may still be at work on a write after its connection was lost, so its invalidation is repeated. */
const REPEAT_AFTER_MS = [1000, 5000, 30_000];

/** Tells the result caches of writes, and through them other processes of DDL. */
export class Invalidator {
  readonly caches = new Set<Cache<unknown>>();
  readonly #stats: ResultStats;
  readonly #events: Emitter<DatabaseEvents>;
  readonly #schemaMarks = new Map<Link, string>();
  readonly #repeats = new Set<() => void>();

  constructor(stats: ResultStats, events: Emitter<DatabaseEvents>) {
    this.#stats = stats;
    this.#events = events;
  }

  /** Rejects unless every cache confirmed. Each of them then retries by itself. */
  async invalidate(link: Link, changes: Changes): Promise<void> {
    const { tables } = changes;
    if (!tables || this.caches.size === 0) return;
    this.#stats.countInvalidation(link.name, tables);
    if (this.#events.listening.invalidation) {
      this.#events.emit('invalidation', { connection: link.name, tables: tables === 'all' ? tables : [...tables] });
    }
    const tags = tables === 'all' ? [link.tag] : tagsOf(link, tables);
    // The mark goes first: whoever loads rows after the flush must already be able to see that the schema changed.
    const marks = changes.schema ? await this.#onAll((cache) => cache.remove(markKey(link))) : [];
    const flushes = await this.#onAll((cache) => cache.flushByTags(tags));
    for (const outcome of [...marks, ...flushes]) if (outcome.status === 'rejected') throw outcome.reason;
  }

  repeatLater(link: Link, changes: Changes): void {
    if (!changes.tables || this.caches.size === 0) return;
    for (const delay of REPEAT_AFTER_MS) {
      const cancel = link.clock.setTimer(() => {
        this.#repeats.delete(cancel);
        this.invalidate(link, changes).catch(this.report);
      }, delay);
      this.#repeats.add(cancel);
    }
  }

  /**
   * What a write reaches, and what a view reads, must come from today's schema. SQLite is simply asked; a server would
   * be too slow to ask each time, so every process that changes its schema removes a random mark from the caches.
   */
  async catchUp(session: Session): Promise<void> {
    const { link } = session;
    if (session.caughtUp || this.caches.size === 0) return;
    session.caughtUp = true;
    if (link.dialect !== 'sqlite') {
      const marks = await this.#onAll((cache) => cache.getOrSet(markKey(link), () => randomUUID()));
      const mark = marks.map((read) => (read.status === 'fulfilled' ? read.value : randomUUID())).join();
      if (mark === this.#schemaMarks.get(link)) return;
      this.#schemaMarks.set(link, mark);
    }
    link.watch.doubt();
  }

  close(): void {
    for (const cancel of this.#repeats) cancel();
  }

  readonly report = (error: unknown): void => this.#events.emit('error', { error });

  #onAll<Result>(call: (cache: Cache<unknown>) => Promise<Result>): Promise<PromiseSettledResult<Result>[]> {
    return Promise.allSettled(Array.from(this.caches, call));
  }
}

function markKey(link: Link): string {
  return `schema:${link.tag}`;
}
