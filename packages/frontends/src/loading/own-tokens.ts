import { chain, type MaybePromise } from '@unstale/core';
import { earlyKeys, wereNotFlushed } from '../dependencies/early-tokens.js';
import type { Load } from '../dependencies/load.js';
import { isCurrent, versionsOf, type TokenVersions } from '../records/records.js';
import { MAX_EXACT_TAGS } from '../records/tag-sets.js';
import type { ReadResult } from '../storage/reader.js';
import type { Storage } from '../storage/storage.js';
import { TokenTable } from '../storage/token-table.js';
import { needTokens, type Tokens } from '../storage/tokens.js';

/** Longer than two renewals of a lease, each of which extends the tokens. */
const SHORTEST_LIFETIME_MS = 2000;

/** The tokens of one load's own tags. They are taken before the loader runs, so a flush during the load shows. */
export class OwnTokens {
  /** Of the tags that the call gave. */
  versions!: TokenVersions;
  #expireAt = 0;
  #early = new TokenTable();

  constructor(
    private readonly storage: Storage,
    private readonly tokens: Tokens,
    private readonly load: Load,
  ) {}

  /** `seen` are the tokens that came with the miss. */
  take(seen: TokenTable | undefined): MaybePromise<void> {
    const { tagSet } = this.load.policy;
    return chain(this.tokens.acquire(needTokens(tagSet.tokenKeys, this.#neededUntil()), seen), (tokens) => {
      this.versions = versionsOf(tagSet, tokens);
      this.#expireAt = tokens.firstExpiry(tagSet.tokenKeys);
    });
  }

  /** For tags that the loader will add: probably those of the key's last entry, or of its last load. */
  takeEarly(reads: ReadonlyMap<string, ReadResult>): MaybePromise<void> {
    const { source, hints, policy } = this.load;
    const previous = new Set(Array.from(reads.values(), ({ previousTags }) => previousTags));
    const guessed = hints.tagsFor(reads.keys(), source.name);
    for (const tagSet of previous)
      if (tagSet && tagSet !== policy.tagSet) for (const tag of tagSet.tags) guessed.push(tag);
    const needs = needTokens(earlyKeys(source, guessed), this.#neededUntil());
    return chain(this.tokens.acquire(needs), (tokens) => void (this.#early = tokens));
  }

  /** Keeps the tokens alive during a slow load. */
  extend(): MaybePromise<unknown> {
    const keys = [...this.versions.tagSet.tokenKeys, ...this.#early.keys()];
    return this.tokens.acquire(needTokens(keys, this.#neededUntil()));
  }

  /** Whether no tag that the loader has added so far was flushed. */
  checkAddedTags(): MaybePromise<boolean> {
    const keys = this.#addedTokenKeys();
    return chain(new TokenTable().fetch(this.storage, keys), (tokens) =>
      wereNotFlushed(this.load.source, keys, this.#early, tokens),
    );
  }

  /** The versions of all the value's tags, lasting until `keepUntil`; `undefined` if one is known to be flushed. */
  finish(keepUntil: number): MaybePromise<TokenVersions | undefined> {
    const { tagSets } = this.storage;
    const { addedTags } = this.load;
    const given = this.versions.tagSet;
    if (!addedTags && this.#expireAt >= keepUntil) return this.versions;
    const tagSet = this.#hasTooManyTags() ? tagSets.anyTag : tagSets.of([...given.tags, ...(addedTags ?? [])]);
    const needs = needTokens(given.tokenKeys, keepUntil, needTokens(tagSet.tokenKeys, keepUntil));
    return chain(this.tokens.acquire(needs), (tokens) => {
      if (!isCurrent(this.versions, tokens)) return undefined;
      const keys = this.#addedTokenKeys();
      return chain(wereNotFlushed(this.load.source, keys, this.#early, tokens), (unflushed) =>
        unflushed ? versionsOf(tagSet, tokens) : undefined,
      );
    });
  }

  #addedTokenKeys(): string[] {
    const { keyspace } = this.storage;
    if (this.#hasTooManyTags()) return [keyspace.flushToken];
    return Array.from(this.load.addedTags ?? [], (tag) => keyspace.tag(tag));
  }

  #hasTooManyTags(): boolean {
    const { policy, addedTags } = this.load;
    if (policy.tagSet.timedKeys) return false;
    return policy.tagSet.isAnyTag || policy.tagSet.tags.length + (addedTags?.size ?? 0) > MAX_EXACT_TAGS;
  }

  #neededUntil(): number {
    return this.storage.clock.now() + Math.max(this.load.policy.retention, SHORTEST_LIFETIME_MS);
  }
}
