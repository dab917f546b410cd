import { TAGS_ONLY, toSeconds, type Duration, type LoadOptions } from '@unstale/core';
import { checkLifetime, checkOptions, checkTags } from './arguments.js';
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
  /** See `TAGS_ONLY`. */
  readonly tagsOnly: boolean;
}

/** Longer than a century is unlimited, which keeps every backend's arithmetic in range. */
const CENTURY_MS = 100 * 365.25 * 86_400_000;

export function policyOf(options: LoadOptions = {}, defaultLifetime: number, tagSets: TagSets): Policy {
  checkOptions(options);
  const policy = {
    tagSet: options.tags ? tagSets.of(checkTags(options.tags)) : tagSets.none,
    lifetime: toSeconds(options.lifetime ?? defaultLifetime) * 1000 || Infinity,
    staleWhileRevalidate: toSeconds(options.staleWhileRevalidate ?? 0) * 1000,
    staleIfError: toSeconds(options.staleIfError ?? 0) * 1000,
    retention: 0,
    timeout: toSeconds(options.timeout ?? Infinity) * 1000,
    tagsOnly: TAGS_ONLY in options,
  };
  policy.retention = retentionOf(policy.lifetime, policy);
  return policy;
}

export function withLifetime(policy: Policy, duration: Duration): Policy {
  checkLifetime(duration);
  const lifetime = toSeconds(duration) * 1000 || Infinity;
  return { ...policy, lifetime, retention: retentionOf(lifetime, policy) };
}

export function retentionOf(lifetime: number, { staleWhileRevalidate, staleIfError }: Policy): number {
  const retention = lifetime + Math.max(staleWhileRevalidate, staleIfError);
  return retention > CENTURY_MS ? Infinity : retention;
}
