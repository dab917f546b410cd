import { attempt, chain, RecentMap, together, type MaybePromise } from '@unstale/core';
import { DependencyCheck } from '../dependencies/dependency-check.js';
import type { DependencyList } from '../dependencies/dependency-list.js';
import type { TokenSource } from '../dependencies/token-source.js';
import { isCurrent, type Entry, type Lease, type KeyRecord } from '../records/records.js';
import type { TagSet } from '../records/tag-sets.js';
import type { Invalidator } from './invalidator.js';
import type { Storage, Stored } from './storage.js';
import { TokenTable } from './token-table.js';

export interface ReadRequest {
  readonly key: string;
  /** The tags that the caller would store it with. */
  readonly tagSet: TagSet | undefined;
}

/** What a read found under a key, without an invalidated entry or lease. The entry may have expired. */
export interface ReadResult extends KeyRecord {
  readonly stored: Stored | undefined;
  /** `undefined` when the backend failed. */
  readonly tokens: TokenTable | undefined;
  /** The tags of the key's entry, valid or not. Its next load will probably add the same. */
  readonly previousTags: TagSet | undefined;
  /** From an entry that only this process finds invalid, for the one that replaces it. */
  readonly newerThan: readonly number[] | undefined;
}

export const UNAVAILABLE: ReadResult = {
  entry: undefined,
  lease: undefined,
  missToken: undefined,
  stored: undefined,
  tokens: undefined,
  previousTags: undefined,
  newerThan: undefined,
};

const HINT_BYTES = 2 ** 24;
const MAX_GUESSED_TAGS = 8;

const createHints = () => new RecentMap<string>(HINT_BYTES, (key, text) => 100 + key.length + text.length);

/** Reads entries together with their tokens: in one round trip when their tags are known or guessed, else in two. */
export class Reader {
  private readonly storage: Storage;
  /** Each key's tags, as text: a whole tag set is several times as large. */
  readonly #hints: RecentMap<string> | undefined;
  #dependencyHints: RecentMap<string> | undefined;
  /** The guess for a key that has not been seen. */
  #lastTagSet: TagSet;

  constructor(
    private readonly source: TokenSource,
    private readonly invalidator: Invalidator,
  ) {
    this.storage = source.storage;
    this.#lastTagSet = source.storage.tagSets.none;
    this.#hints = source.memory ? undefined : createHints();
  }

  /** Never fails: an outage is reported, and read as `UNAVAILABLE`. */
  read(requests: readonly ReadRequest[]): MaybePromise<ReadResult[]> {
    return attempt(
      () => this.invalidator.whenDelivered(() => this.#read(requests)),
      (error) => {
        this.storage.monitor.error(error);
        return requests.map(() => UNAVAILABLE);
      },
    );
  }

  /** Remembers a key's tags, so that its next read can fetch their tokens in the same request. */
  expect(key: string, tagSet: TagSet): void {
    if (!this.#hints) return;
    if (tagSet.tags.length <= MAX_GUESSED_TAGS) this.#lastTagSet = tagSet;
    this.#hints.set(key, tagSet.text);
  }

  /** Remembers what a key depends on, so that its next read can fetch those tokens at the same time. */
  expectDependencies(key: string, list: DependencyList | undefined): void {
    if (!list || list.inMemory) this.#dependencyHints?.delete(key);
    else if (this.#hints) (this.#dependencyHints ??= createHints()).set(key, list.text);
  }

  #read(requests: readonly ReadRequest[]): MaybePromise<ReadResult[]> {
    const { backend, keyspace } = this.storage;
    const keys = requests.map(({ key }) => keyspace.entry(key));
    const tokens = new TokenTable();
    const expected = requests.map(({ key, tagSet }) => tagSet ?? this.#guess(key));
    let previous: TagSet | undefined;
    for (const tagSet of expected) if (tagSet !== previous) tokens.request((previous = tagSet).tokenKeys, keys);
    // It is made only for an entry that has dependencies, so that other reads do not pay for them.
    let check = this.#dependencyHints && this.#requestGuessedDependencies(requests, tokens, keys);

    return chain(
      alongside(check, () => backend.getMany(keys)),
      (stored) => {
        tokens.addRecords(this.storage, keys, stored, requests.length);
        const unread: string[] = [];
        const records = requests.map(({ key }, index) => {
          const record =
            stored[index] && this.storage.format.decodeRecord(keys[index]!, stored[index], expected[index]);
          const entry = record?.entry;
          if (record?.lease) tokens.request(record.lease.versions.tagSet.tokenKeys, unread);
          if (entry && entry.versions.tagSet !== expected[index]) this.#requestActualTags(key, entry, tokens, unread);
          if (entry && (entry.dependencies || check)) this.expectDependencies(key, entry.dependencies?.list);
          if (entry?.dependencies)
            (check ??= new DependencyCheck(this.source, tokens)).request(entry.dependencies.list, unread);
          return record;
        });
        return chain(
          alongside(check, () => tokens.fetchMore(this.storage, unread)),
          () => records.map((record, index) => resultOf(record, stored[index], tokens, check)),
        );
      },
    );
  }

  #requestGuessedDependencies(
    requests: readonly ReadRequest[],
    tokens: TokenTable,
    keys: string[],
  ): DependencyCheck | undefined {
    let check: DependencyCheck | undefined;
    for (const { key } of requests) {
      const text = this.#dependencyHints!.get(key);
      if (text === undefined) continue;
      (check ??= new DependencyCheck(this.source, tokens)).request(this.source.directory.parse(text), keys);
    }
    return check;
  }

  #guess(key: string): TagSet {
    const text = this.#hints?.get(key);
    return text === undefined ? this.#lastTagSet : this.storage.tagSets.parse(text);
  }

  #requestActualTags(key: string, { versions: { tagSet } }: Entry, tokens: TokenTable, unread: string[]): void {
    tokens.request(tagSet.tokenKeys, unread);
    if (this.#hints?.get(key) !== tagSet.text) this.expect(key, tagSet);
  }
}

/** Runs `read` in the same round trip as the requests to other caches. */
function alongside<Result>(check: DependencyCheck | undefined, read: () => MaybePromise<Result>): MaybePromise<Result> {
  return check
    ? chain(
        together(read, () => check.fetch()),
        ([result]) => result,
      )
    : read();
}

function resultOf(
  record: KeyRecord | undefined,
  stored: Stored | undefined,
  tokens: TokenTable,
  check: DependencyCheck | undefined,
): ReadResult {
  const entry = current(record?.entry, tokens);
  const validity = entry?.dependencies ? check!.judge(entry.dependencies) : 'valid';
  return {
    entry: validity === 'valid' ? entry : undefined,
    lease: current(record?.lease, tokens),
    missToken: record?.missToken,
    stored,
    tokens,
    previousTags: record?.entry?.versions.tagSet,
    newerThan: validity === 'invalidHere' ? entry!.dependencies!.newerThan : undefined,
  };
}

function current<Part extends Entry | Lease>(part: Part | undefined, tokens: TokenTable): Part | undefined {
  return part && isCurrent(part.versions, tokens) ? part : undefined;
}
