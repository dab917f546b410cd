/** What a session may have changed. A write is recorded before it is sent, because it may fail halfway. */
export class Changes {
  tables: Set<string> | 'all' | undefined;
  schema = false;

  add(tables: readonly string[] | 'all'): void {
    if (tables === 'all' || this.tables === 'all') this.tables = 'all';
    else if (tables.length > 0) this.tables = new Set([...(this.tables ?? []), ...tables]);
  }

  addSchema(): void {
    this.tables = 'all';
    this.schema = true;
  }

  clear(): void {
    this.tables = undefined;
  }
}
