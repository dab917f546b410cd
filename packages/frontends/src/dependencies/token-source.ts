import { attempt, TOKEN_SOURCE, type Cache, type MaybePromise, type MemoryBackend } from '@unstale/core';
import type { Invalidator } from '../storage/invalidator.js';
import type { Storage } from '../storage/storage.js';
import { TimedTokens } from '../storage/timed-tokens.js';
import type { TokenTable } from '../storage/token-table.js';
import { needTokens, type Tokens } from '../storage/tokens.js';
import type { CacheDirectory } from './cache-directory.js';
import type { InvalidationLog } from './invalidation-log.js';

export interface TokenSourceParts {
  readonly directory: CacheDirectory;
  readonly storage: Storage;
  readonly tokens: Tokens;
  readonly invalidator: Invalidator;
  readonly log: InvalidationLog;
  readonly memory: MemoryBackend | undefined;
  /** Whether the backend is `null`, which keeps no token. */
  readonly disabled: boolean;
  readonly isClosed: () => boolean;
}

/** One cache, as the entries and loaders that depend on it see it. A failure is reported, and gives `undefined`. */
export class TokenSource {
  readonly name: string;
  readonly directory: CacheDirectory;
  readonly storage: Storage;
  readonly log: InvalidationLog;
  readonly memory: MemoryBackend | undefined;
  readonly disabled: boolean;
  readonly timedTags: TimedTokens;

  constructor(private readonly parts: TokenSourceParts) {
    this.name = parts.storage.monitor.cache;
    this.directory = parts.directory;
    this.storage = parts.storage;
    this.log = parts.log;
    this.memory = parts.memory;
    this.disabled = parts.disabled;
    this.timedTags = new TimedTokens(parts.storage, parts.invalidator, parts.disabled);
  }

  /** Creates the tokens that are absent, and makes all last until `until`. `seen` were just read. */
  acquire(keys: readonly string[], until: number, seen?: TokenTable): MaybePromise<TokenTable | undefined> {
    return this.use(() => this.parts.tokens.acquire(needTokens(keys, until), seen, true));
  }

  /** Runs `work` once this cache's pending invalidations have been delivered. */
  use<Result>(work: () => MaybePromise<Result>): MaybePromise<Result | undefined> {
    if (this.parts.isClosed()) return undefined;
    return attempt<Result | undefined>(
      () => this.parts.invalidator.whenDelivered(work),
      (error) => void this.storage.monitor.error(error),
    );
  }
}

/** The first of `caches` that belongs to the directory's manager and keeps tokens, or else any of that manager. */
export function sourceAmong(caches: Iterable<Cache>, directory: CacheDirectory): TokenSource | undefined {
  let disabled: TokenSource | undefined;
  for (const cache of caches) {
    const source = (cache as { [TOKEN_SOURCE]?: TokenSource })[TOKEN_SOURCE];
    if (source?.directory !== directory) continue;
    if (!source.disabled) return source;
    disabled = source;
  }
  return disabled;
}
