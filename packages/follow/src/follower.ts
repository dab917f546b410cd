import { attempt, type Duration, type TimedTags, toSeconds, untracked, type UnstaleError } from '@unstale/core';
import type { FollowStats, UnfollowedTable } from './api.js';
import { Claim } from './claim.js';
import { Coverage, shortHash } from './coverage.js';
import { toFollowError } from './errors.js';
import { Leader, type LeaderContext } from './leader.js';
import type { ChangeSource } from './stream.js';
import { CLOSE_MS, Pause, within } from './waiting.js';

/** How long the first queries wait for following to begin, so that their rows can be stored. */
const START_MS = 2000;
const [FIRST_RETRY_MS, SLOWEST_RETRY_MS] = [100, 5000];
const [SHORTEST_INTERVAL_MS, LONGEST_INTERVAL_MS] = [5, 1000];

/** The database or the wrapper that follows. */
export interface FollowerHost
  extends ChangeSource, Pick<LeaderContext, 'tag' | 'timedTags' | 'newChanges' | 'invalidate'> {
  readonly maxStaleness: Duration;
  readonly onError: (error: UnstaleError) => void;
  readonly onUnfollowed: (tables: readonly UnfollowedTable[]) => void;
}

/** Follows one database for one cache: as the leader, or by watching the process that is, ready to take over. */
export class Follower {
  readonly #store: TimedTags;
  readonly #maxStaleness: number;
  readonly #interval: number;
  /** Processes with another address or bound have another leader. */
  readonly #name: string;
  readonly #claim: Claim;
  readonly #pause: Pause;
  readonly #running: Promise<void>;
  readonly #createdAt: number;
  readonly #forgetCloseListener: () => void;
  #leader: Leader | undefined;
  #coverage: Coverage | undefined;
  #deadline = 0;
  #starting: { readonly done: Promise<void>; readonly end: () => void; wait?: Promise<void> } | undefined;
  #error: UnstaleError | undefined;
  #retryAt = -Infinity;
  #retryDelay = FIRST_RETRY_MS;
  #closed: Promise<void> | undefined;

  constructor(private readonly host: FollowerHost) {
    const store = (this.#store = host.timedTags);
    this.#maxStaleness = toSeconds(host.maxStaleness) * 1000;
    this.#interval = Math.min(Math.max(this.#maxStaleness / 5, SHORTEST_INTERVAL_MS), LONGEST_INTERVAL_MS);
    this.#name = `${host.tag}:${shortHash(host.server)}:${this.#maxStaleness}`;
    this.#claim = new Claim(store, this.#name);
    this.#pause = new Pause(store.clock);
    this.#createdAt = store.clock.now();
    this.#forgetCloseListener = store.onClose(() => this.close());
    let end!: () => void;
    this.#starting = { done: new Promise((resolve) => (end = resolve)), end };
    this.#running = untracked(() => this.#run());
  }

  /** A promise only until following has first begun or failed, and for at most two seconds. It never rejects. */
  whenStarted(): Promise<void> | undefined {
    const starting = this.#starting;
    if (!starting) return undefined;
    return (starting.wait ??= within(this.#store.clock, START_MS, starting.done, true).catch(() => this.#endStart()));
  }

  /** The tag that a reader of these tables must hold. With `undefined`, what it reads must not be stored. */
  tagFor(tables: readonly string[] | 'any'): string | undefined {
    this.#leader?.hurry();
    return this.#coverage?.covers(tables) ? this.#coverage.tag : undefined;
  }

  stats(): FollowStats {
    const now = this.#store.clock.now();
    const since = this.#deadline > 0 ? this.#deadline - this.#maxStaleness : this.#createdAt;
    return {
      current: now < this.#deadline,
      lag: Math.max(now - since, 0) / 1000,
      leading: this.#leader !== undefined,
      unfollowed: this.#coverage?.unfollowed ?? [],
      ...(this.#error && { error: this.#error }),
    };
  }

  /** Closes the stream, and lets another process take over at once. It never fails. */
  close(): Promise<void> {
    this.#pause.wake();
    this.#endStart();
    this.#forgetCloseListener();
    const stop = () => Promise.all([this.#stopLeading(), this.#running.then(() => this.#claim.release())]);
    return (this.#closed ??= within(this.#store.clock, CLOSE_MS, stop(), true).then(ignore, ignore));
  }

  async #run(): Promise<void> {
    if (this.#store.disabled) return this.#endStart();
    while (!this.#closed) {
      await this.#checkClaim().catch(this.#report);
      await this.#pause.wait(Math.min(this.#interval, this.#starting ? 25 : 500));
    }
  }

  async #checkClaim(): Promise<void> {
    const other = await this.#claim.read();
    if (other) {
      void this.#stopLeading();
      if (!other.unfollowed) return;
      this.#noteDeadline((await this.#store.deadlineOf(this.#cover(other.unfollowed).tag)) ?? 0);
    } else if (this.#closed || this.#store.clock.monotonic() < this.#retryAt) {
      await this.#claim.release();
    } else if ((await this.#claim.hold(this.#coverage?.unfollowed)) && !this.#closed) {
      void attempt(() => void (this.#leader ??= this.#lead()), this.#retryLater);
    }
  }

  #lead(): Leader {
    return new Leader({
      ...this.host,
      maxStaleness: this.#maxStaleness,
      interval: this.#interval,
      timedTagFor: (unfollowed) => this.#cover(unfollowed).tag,
      onRenewed: (deadline) => {
        this.#retryDelay = FIRST_RETRY_MS;
        this.#noteDeadline(deadline);
      },
      onCacheError: this.#report,
      onFailure: this.#retryLater,
    });
  }

  /** The claim is given up meanwhile, since another process may have a connection that works. */
  readonly #retryLater = (error: unknown): void => {
    this.#leader = undefined;
    this.#retryAt = this.#store.clock.monotonic() + this.#retryDelay;
    this.#retryDelay = Math.min(this.#retryDelay * 2, SLOWEST_RETRY_MS);
    this.#pause.wake();
    this.#report(error);
  };

  async #stopLeading(): Promise<void> {
    const leader = this.#leader;
    this.#leader = undefined;
    await leader?.stop();
  }

  #cover(unfollowed: readonly UnfollowedTable[]): Coverage {
    const known = this.#coverage;
    if (known?.unfollowed === unfollowed) return known;
    const coverage = (this.#coverage = new Coverage(this.#name, unfollowed));
    if (coverage.tag === known?.tag) return coverage;
    if (this.#leader) this.#pause.wake();
    if (unfollowed.length > 0) this.host.onUnfollowed(unfollowed);
    return coverage;
  }

  #noteDeadline(deadline: number): void {
    this.#deadline = Math.max(deadline, this.#deadline);
    if (deadline <= this.#store.clock.now()) return;
    this.#error = undefined;
    this.#endStart();
  }

  #endStart(): void {
    this.#starting?.end();
    this.#starting = undefined;
  }

  /** A failure that repeats itself is reported once. */
  readonly #report = (cause: unknown): void => {
    const [error, previous] = [toFollowError(cause), this.#error];
    this.#error = error;
    if (error.message !== previous?.message && !this.#closed) this.host.onError(error);
    this.#endStart();
  };
}

function ignore(): void {}
