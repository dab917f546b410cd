import type { LoadOptions } from '@unstale/core';
import { checkOptions, checkTags } from './arguments.js';
import type { TagSet, TagSets } from './records/tag-sets.js';

/** A call's options, checked and with defaults. Durations are milliseconds, and `Infinity` is unlimited. */
export interface Policy {
  readonly tagSet: TagSet;
  readonly lifetime: number;
  readonly staleWhileRevalidate: number;
  readonly staleIfError: number;
  /** How long the entry is kept: its lifetime and the longer of the stale periods. */
  readonly retention: number;
  readonly timeout: number;
}

/** Longer than a century is unlimited, which keeps every backend's arithmetic in range. */
const CENTURY_MS = 100 * 365.25 * 86_400_000;

export function policyOf(options: LoadOptions = {}, defaultLifetime: number, tagSets: TagSets): Policy {
  checkOptions(options);
  const lifetime = (options.lifetime ?? defaultLifetime) * 1000 || Infinity;
  const staleWhileRevalidate = (options.staleWhileRevalidate ?? 0) * 1000;
  const staleIfError = (options.staleIfError ?? 0) * 1000;
  const retention = lifetime + Math.max(staleWhileRevalidate, staleIfError);
  return {
    tagSet: options.tags ? tagSets.of(checkTags(options.tags)) : tagSets.none,
    lifetime,
    staleWhileRevalidate,
    staleIfError,
    retention: retention > CENTURY_MS ? Infinity : retention,
    timeout: (options.timeout ?? Infinity) * 1000,
  };
}
