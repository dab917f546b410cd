import { attempt, chain, RecentMap, type MaybePromise } from '@unstale/core';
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
}

export const UNAVAILABLE: ReadResult = { entry: undefined, lease: undefined, stored: undefined, tokens: undefined };

const HINT_BYTES = 2 ** 24;
const MAX_GUESSED_TAGS = 8;

/** Reads entries together with their tokens: in one round trip when their tags are known or guessed, else in two. */
export class Reader {
  /** Each key's tags, as text: a whole tag set is several times as large. */
  readonly #hints: RecentMap<string> | undefined;
  /** The guess for a key that has not been seen. */
  #lastTagSet: TagSet;

  constructor(
    private readonly storage: Storage,
    private readonly invalidator: Invalidator,
    rememberTags: boolean,
  ) {
    this.#lastTagSet = storage.tagSets.none;
    this.#hints = rememberTags ? new RecentMap(HINT_BYTES, (key, text) => 100 + key.length + text.length) : undefined;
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

  #read(requests: readonly ReadRequest[]): MaybePromise<ReadResult[]> {
    const { backend, keyspace } = this.storage;
    const keys = requests.map(({ key }) => keyspace.entry(key));
    const tokens = new TokenTable();
    const expected = requests.map(({ key, tagSet }) => tagSet ?? this.#guess(key));
    let previous: TagSet | undefined;
    for (const tagSet of expected) if (tagSet !== previous) tokens.request((previous = tagSet).tokenKeys, keys);
    return chain(backend.getMany(keys), (records) => {
      tokens.addRecords(this.storage, keys, records, requests.length);
      const unread: string[] = [];
      const keyRecords = requests.map(({ key }, index) => {
        const stored = records[index];
        const keyRecord = stored && this.storage.format.decodeRecord(keys[index]!, stored, expected[index]);
        if (keyRecord?.lease) tokens.request(keyRecord.lease.versions.tagSet.tokenKeys, unread);
        if (keyRecord?.entry && keyRecord.entry.versions.tagSet !== expected[index])
          this.#requestActualTags(key, keyRecord.entry, tokens, unread);
        return keyRecord;
      });
      return chain(tokens.fetch(this.storage, unread), () =>
        keyRecords.map((keyRecord, index) => ({
          entry: current(keyRecord?.entry, tokens),
          lease: current(keyRecord?.lease, tokens),
          stored: records[index],
          tokens,
        })),
      );
    });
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

function current<Part extends Entry | Lease>(part: Part | undefined, tokens: TokenTable): Part | undefined {
  return part && isCurrent(part.versions, tokens) ? part : undefined;
}
