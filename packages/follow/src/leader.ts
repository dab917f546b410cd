import type { TimedTags } from '@unstale/core';
import type { UnfollowedTable } from './api.js';
import { FlushQueue } from './flush-queue.js';
import { type Changes, type ChangeStream, type OpenStream, reportSchemaChange, type StreamListener } from './stream.js';
import { Pause } from './waiting.js';

export interface LeaderContext {
  readonly tag: string;
  readonly timedTags: TimedTags;
  /** Milliseconds. */
  readonly maxStaleness: number;
  readonly interval: number;
  readonly openStream: OpenStream;
  readonly newChanges: () => Changes;
  readonly invalidate: (changes: Changes) => Promise<void>;
  readonly timedTagFor: (unfollowed: readonly UnfollowedTable[]) => string;
  readonly onRenewed: (deadline: number) => void;
  readonly onCacheError: (error: unknown) => void;
  readonly onFailure: (error: unknown) => void;
}

/**
 * Follows for as long as one stream lasts. It notes the time, catches up with the database, flushes, and only then
 * moves the timed tag's deadline to that time plus `maxStaleness`. This holds even if two processes lead at once.
 */
export class Leader {
  readonly #stream: ChangeStream;
  readonly #queue: FlushQueue;
  readonly #pause: Pause;
  /** A new leader has a new id, since it does not know what was written before its stream began. */
  #id = Math.random();
  #deadline = 0;
  #nextRound = Infinity;
  #isOpen = false;
  #stopped: Promise<void> | undefined;

  constructor(private readonly context: LeaderContext) {
    const { tag, timedTags, newChanges } = context;
    const listener: StreamListener = {
      tag,
      clock: timedTags.clock,
      newChanges,
      commit: (changes, ids) => {
        if (changes.tables && this.#queue.add(changes, ids) && this.#isOpen) this.#queue.flush().catch(this.#fail);
      },
      fail: this.#fail,
    };
    this.#pause = new Pause(timedTags.clock);
    this.#stream = context.openStream(listener);
    this.#queue = new FlushQueue(this.#stream, newChanges, (changes) => this.#invalidate(changes));
    this.#run(listener).catch(this.#fail);
  }

  /** Starts a round that is overdue. Queries on SQLite and hits in memory never give a timer its turn. */
  hurry(): void {
    if (this.context.timedTags.clock.monotonic() < this.#nextRound) return;
    this.#nextRound = Infinity;
    this.#pause.wake();
  }

  stop(): Promise<void> {
    this.#pause.wake();
    return (this.#stopped ??= this.#stream.close());
  }

  async #run(listener: StreamListener): Promise<void> {
    const { timedTags, maxStaleness, interval } = this.context;
    const { clock } = timedTags;
    reportSchemaChange(listener, await this.#stream.open());
    this.#isOpen = true;
    while (!this.#stopped) {
      const [started, nextRound] = [clock.now(), clock.monotonic() + interval];
      await this.#stream.catchUp();
      const { unfollowed } = this.#stream;
      await this.#queue.flush();
      await this.#renew(started + maxStaleness, unfollowed);
      this.#nextRound = nextRound;
      await this.#pause.wait(Math.max(nextRound - clock.monotonic(), 1));
      this.#nextRound = Infinity;
    }
  }

  async #renew(deadline: number, unfollowed: readonly UnfollowedTable[]): Promise<void> {
    const { timedTags, timedTagFor, onRenewed, onCacheError } = this.context;
    if (this.#stopped) return;
    this.#deadline = deadline;
    const renewal = timedTags.renew(timedTagFor(unfollowed), this.#id, deadline);
    await renewal.then(() => onRenewed(deadline), onCacheError);
  }

  /**
   * After a late flush, entries must not become hits again under the old id: a read that is under way may have seen a
   * tag before that flush, and may see the timed tag after its renewal.
   */
  async #invalidate(changes: Changes): Promise<void> {
    const { invalidate, timedTags, onCacheError } = this.context;
    if (this.#stopped) return;
    try {
      await invalidate(changes);
      if (timedTags.clock.now() < this.#deadline) return;
    } catch (error) {
      onCacheError(error);
    }
    this.#id = Math.random();
  }

  readonly #fail = (error: unknown): void => {
    if (this.#stopped) return;
    void this.stop();
    this.context.onFailure(error);
  };
}
