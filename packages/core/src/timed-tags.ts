import { TOKEN_SOURCE } from './active-load.js';
import type { Cache } from './cache.js';
import type { Clock } from './clock.js';

/**
 * Starts the name of a timed tag. No load creates or extends the token of such a tag, and it counts as flushed from its
 * deadline on. So whatever holds the tag is a miss unless some process keeps renewing it.
 */
export const TIMED_TAG_PREFIX = 'unstale:timed:';

/** One cache, as the process that renews a timed tag sees it. Its methods reject if the backend fails. */
export interface TimedTags {
  readonly clock: Clock;
  /** Whether the backend is `null`, which keeps nothing. */
  readonly disabled: boolean;
  /** The cache waits for `listener` before it closes its backend. Returns a function that removes it. */
  onClose(listener: () => Promise<void>): () => void;
  /** Sets the deadline, after this cache's earlier flushes. A new `id` invalidates all that held the tag before. */
  renew(tag: string, id: number, deadline: number): Promise<void>;
  /** `undefined` if it has passed. */
  deadlineOf(tag: string): Promise<number | undefined>;
  /** Reads a text by which processes agree on who renews. It is no entry, so flushes leave it alone. */
  readClaim(name: string): Promise<string | undefined>;
  /** Replaces the text if it is still `expected`. The backend may drop it after `keepUntil`. */
  swapClaim(name: string, expected: string | undefined, text: string | undefined, keepUntil: number): Promise<boolean>;
}

/** `undefined` for an object that no manager made. */
export function timedTagsOf(cache: Cache<unknown>): TimedTags | undefined {
  return (cache as { [TOKEN_SOURCE]?: { timedTags: TimedTags } })[TOKEN_SOURCE]?.timedTags;
}
