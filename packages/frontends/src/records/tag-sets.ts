import { RecentMap, TIMED_TAG_PREFIX } from '@unstale/core';
import type { Keyspace } from './keyspace.js';
import type { TokenVersions } from './records.js';

/** An entry with more tags than this depends on the flush token instead, so any tag flush invalidates it. */
export const MAX_EXACT_TAGS = 100_000;
/** The text of such an entry's tags. It is not JSON, so a release that does not know it sees a miss. */
const ANY_TAG = '*';

/** The tags of an entry, with their token keys and sizes computed once. */
export class TagSet {
  readonly tags: readonly string[];
  /** Whether it stands for too many tags to list. `tags` is then empty. */
  readonly isAnyTag: boolean;
  /** The cache's own token, then one for each tag. */
  readonly tokenKeys: readonly string[];
  /** Those of timed tags, if there are any. */
  readonly timedKeys: readonly string[] | undefined;
  /** The length of `text` in UTF-8. */
  readonly textBytes: number;
  /** Estimated bytes on the heap. */
  readonly size: number;
  /** The last versions read for these tags. Later entries share the object while the tokens are unchanged. */
  versions: TokenVersions | undefined;

  /** `text` is the tags as JSON, as it is stored. */
  constructor(
    readonly text: string,
    keyspace: Keyspace,
  ) {
    this.isAnyTag = text === ANY_TAG;
    this.tags = this.isAnyTag ? [] : [...new Set(JSON.parse(text) as string[])];
    this.tokenKeys = this.tokensIn(keyspace);
    this.timedKeys = text.includes(TIMED_TAG_PREFIX) ? keyspace.timedAmong(this.tokenKeys) : undefined;
    this.textBytes = Buffer.byteLength(text);
    this.size = 480 + text.length * 3 + this.tags.length * (100 + keyspace.namespace.length);
  }

  tokensIn(keyspace: Keyspace): string[] {
    if (this.isAnyTag) return [keyspace.cacheToken, keyspace.flushToken];
    return [keyspace.cacheToken, ...this.tags.map((tag) => keyspace.tag(tag))];
  }
}

export class TagSets {
  readonly none: TagSet;
  readonly anyTag: TagSet;
  readonly #recent: RecentMap<TagSet>;

  constructor(
    private readonly keyspace: Keyspace,
    maxBytes: number,
  ) {
    this.none = new TagSet('[]', keyspace);
    this.anyTag = new TagSet(ANY_TAG, keyspace);
    this.#recent = new RecentMap(maxBytes, (_text, tagSet) => tagSet.size);
  }

  of(tags: readonly string[]): TagSet {
    if (tags.length <= MAX_EXACT_TAGS) return tags.length === 0 ? this.none : this.parse(JSON.stringify(tags));
    // The flush token has no deadline, so it cannot stand for a timed tag.
    if (tags.some((tag) => tag.startsWith(TIMED_TAG_PREFIX))) return this.parse(JSON.stringify(tags));
    const distinct = new Set<string>();
    for (const tag of tags) if (distinct.add(tag).size > MAX_EXACT_TAGS) return this.anyTag;
    return this.of([...distinct]);
  }

  parse(text: string): TagSet {
    if (text === this.none.text) return this.none;
    if (text === ANY_TAG) return this.anyTag;
    let tagSet = this.#recent.get(text);
    if (!tagSet) this.#recent.set(text, (tagSet = new TagSet(text, this.keyspace)));
    return tagSet;
  }
}
