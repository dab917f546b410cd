import { tableWriteTags } from './tag-names.js';

/** Past this many tags, a transaction flushes its tables instead. */
const MAX_TAGS = 2000;

/** What a statement or a transaction must flush once it has ended, in bounded memory. */
export class PendingTags {
  /** The tables that may have changed, in lower case. `undefined` if nothing was written. */
  tables: Set<string> | 'all' | undefined;
  /** `undefined` once there were too many. */
  #tags: readonly string[] | Set<string> | undefined = [];
  readonly #databaseTag: string;

  constructor(databaseTag: string) {
    this.#databaseTag = databaseTag;
  }

  /** False once whole tables are flushed anyway, so that there is no use in finding a write's rows. */
  get tracksRows(): boolean {
    return this.tables !== 'all' && this.#tags !== undefined;
  }

  get tags(): string[] {
    if (this.tables === 'all') return [this.#databaseTag];
    return this.#tags ? [...this.#tags] : tableWriteTags(this.#databaseTag, this.tables ?? []);
  }

  /** Without `tags`, the whole tables are flushed. */
  add(tables: readonly string[] | 'all', tags?: readonly string[]): void {
    if (tables === 'all' || this.tables === 'all') return void (this.tables = 'all');
    if (tables.length === 0) return;
    const written = this.tables ?? new Set<string>();
    for (const table of tables) written.add(table);
    this.tables = written;
    if (!this.#tags) return;
    const added = tags ?? tableWriteTags(this.#databaseTag, tables);
    // Most sessions make one write, whose tags need no set.
    if (Array.isArray(this.#tags) && this.#tags.length === 0) {
      this.#tags = added.length > MAX_TAGS ? undefined : added;
      return;
    }
    const all = this.#tags instanceof Set ? this.#tags : new Set(this.#tags);
    for (const tag of added) all.add(tag);
    this.#tags = all.size > MAX_TAGS ? undefined : all;
  }

  clear(): void {
    this.tables = undefined;
    this.#tags = [];
  }
}
