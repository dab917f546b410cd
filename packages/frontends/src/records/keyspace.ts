/**
 * Maps a cache's keys and tags to backend keys, one to one. The layout is stored, so it never changes:
 * after the namespace, an entry is its own key, and everything else starts with `~` and a letter.
 */
export class Keyspace {
  /** Deleted by `flush`. Every entry depends on it. */
  readonly cacheToken: string;
  /** Deleted first by every tag flush. It guards the tags that a loader adds while it runs. */
  readonly flushToken: string;

  constructor(readonly namespace: string) {
    this.cacheToken = `${namespace}~c`;
    this.flushToken = `${namespace}~f`;
  }

  // UTF-8 cannot tell lone surrogates apart, so such text is written as JSON.
  entry(key: string): string {
    return key[0] !== '~' && key.isWellFormed() ? this.namespace + key : `${this.namespace}~e${JSON.stringify(key)}`;
  }

  tag(tag: string): string {
    return tag.isWellFormed() ? `${this.namespace}~t${tag}` : `${this.namespace}~u${JSON.stringify(tag)}`;
  }

  isToken(backendKey: string): boolean {
    const start = this.namespace.length;
    return backendKey[start] === '~' && backendKey[start + 1] !== 'e';
  }
}
