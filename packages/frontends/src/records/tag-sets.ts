import { RecentMap } from '@unstale/core';
import type { Keyspace } from './keyspace.js';
import type { TokenVersions } from './records.js';

/** The tags of an entry, with their token keys and sizes computed once. */
export class TagSet {
  readonly tags: readonly string[];
  /** The cache's own token, then one for each tag. */
  readonly tokenKeys: readonly string[];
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
    this.tags = [...new Set(JSON.parse(text) as string[])];
    this.tokenKeys = [keyspace.cacheToken, ...this.tags.map((tag) => keyspace.tag(tag))];
    this.textBytes = Buffer.byteLength(text);
    this.size = 480 + text.length * 3 + this.tags.length * (100 + keyspace.namespace.length);
  }
}

export class TagSets {
  readonly none: TagSet;
  readonly #recent: RecentMap<TagSet>;

  constructor(
    private readonly keyspace: Keyspace,
    maxBytes: number,
  ) {
    this.none = new TagSet('[]', keyspace);
    this.#recent = new RecentMap(maxBytes, (_text, tagSet) => tagSet.size);
  }

  of(tags: readonly string[]): TagSet {
    return tags.length === 0 ? this.none : this.parse(JSON.stringify(tags));
  }

  parse(text: string): TagSet {
    if (text === this.none.text) return this.none;
    let tagSet = this.#recent.get(text);
    if (!tagSet) this.#recent.set(text, (tagSet = new TagSet(text, this.keyspace)));
    return tagSet;
  }
}
