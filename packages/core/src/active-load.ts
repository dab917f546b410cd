import { AsyncLocalStorage } from 'node:async_hooks';
import type { Cache } from './cache.js';
import { describeValue, UnstaleError } from './errors.js';
import type { MaybePromise } from './maybe-promise.js';

/** The member through which a cache gives loaders its tokens. A wrapper around a cache must pass it on. */
export const TOKEN_SOURCE = Symbol.for('unstale.tokenSource');

/**
 * An option of `getOrSet` for Unstale's own entries: the tags name all that the loader reads, and nobody calls `set` or
 * `remove` on the key. Such a load needs no async context, and a loader that reads the entry needs no token for its key.
 */
export const TAGS_ONLY = Symbol.for('unstale.tagsOnly');

/** A database transaction, as the loaders that use it see it. */
export interface TrackedTransaction {
  /** The loader in which it began, if any. */
  readonly origin: RunningLoad | undefined;
  /** Set by the database after COMMIT has succeeded. */
  committed: boolean;
  /** Set by the database on any rollback, also to a savepoint. */
  rolledBack: boolean;
}

/** What a database tells the loader that is reading from it. No method throws or rejects. */
export interface RunningLoad {
  readonly ended: boolean;
  /**
   * Makes the value depend on the tags in one of `caches`, all of which the database's writes flush. With `'any'`, it
   * depends on every tag. Wait for this before sending the query.
   */
  dependOnTags(
    caches: Iterable<Cache>,
    tags: readonly string[] | 'any',
    transaction?: TrackedTransaction,
  ): MaybePromise<void>;
  /** Takes the tokens that cover a transaction's snapshot. Wait for this before sending BEGIN. */
  beginTransaction(caches: Iterable<Cache>): MaybePromise<TrackedTransaction>;
  /** Call it for every statement in a transaction, also within `untracked`: nothing uncommitted may be stored. */
  useTransaction(transaction: TrackedTransaction): void;
  /** For a read whose changes cannot be noticed. The value is returned and not stored. */
  preventStoring(reason: 'untrackable'): void;
}

/** The loader on whose behalf the current code runs. */
export interface ActiveLoad {
  readonly load: RunningLoad;
  /** False within `untracked`, and with `trackDependencies: false`. Reads are then no dependencies. */
  readonly tracked: boolean;
}

interface State {
  readonly storage: AsyncLocalStorage<ActiveLoad>;
  running: number;
}

// One for the process, even if it has loaded two copies of this module.
const state = ((globalThis as Record<symbol, State | undefined>)[Symbol.for('unstale.activeLoad.1')] ??= {
  storage: new AsyncLocalStorage(),
  running: 0,
});

/** Call it before the first `await` of a public method: later, a pool or a batch may have changed the async context. */
export function activeLoad(): ActiveLoad | undefined {
  if (state.running === 0) return undefined;
  const active = state.storage.getStore();
  return active?.load.ended ? undefined : active;
}

/** Runs a loader. Each call must be followed by one `leaveLoad`. */
export function enterLoad<Result>(active: ActiveLoad, loader: () => Result): Result {
  state.running++;
  return state.storage.run(active, loader);
}

/** While the async context is on, every promise in the process is slower, so the last loader turns it off. */
export function leaveLoad(): void {
  if (--state.running === 0) state.storage.disable();
}

/**
 * Runs `work` so that what it reads is no dependency of the enclosing loader, and returns its result. Outside a loader
 * it only calls `work`. A value that read uncommitted rows is still not stored.
 *
 * @example
 * await pages.getOrSet('home', async () => render(await loadNews(), await untracked(() => countVisitors())));
 */
export function untracked<Result>(work: () => PromiseLike<Result>): Promise<Result>;
/** Runs synchronous `work` so that what it reads is no dependency of the enclosing loader. */
export function untracked<Result>(work: () => Result): Result;
export function untracked(work: () => unknown): unknown {
  if (typeof work !== 'function') {
    throw new UnstaleError('INVALID_ARGUMENT', `Pass a function to untracked(), got ${describeValue(work)}.`);
  }
  const active = activeLoad();
  return active?.tracked ? state.storage.run({ load: active.load, tracked: false }, start, work) : start(work);
}

/** A query builder runs only once its `then` is called, which must happen in the same async context. */
function start(work: () => unknown): unknown {
  const result = work();
  return typeof (result as PromiseLike<unknown> | undefined)?.then === 'function' ? Promise.resolve(result) : result;
}

/** Call it before BEGIN, with the `activeLoad()` of the call that begins the transaction. */
export function trackTransaction(
  active: ActiveLoad | undefined,
  caches: Iterable<Cache>,
): MaybePromise<TrackedTransaction> {
  return active?.load.beginTransaction(caches) ?? { origin: undefined, committed: false, rolledBack: false };
}
