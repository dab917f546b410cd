import type { Cache } from '@unstale/core';
import { Cache as DrizzleCache, type MutationOption } from 'drizzle-orm/cache/core';

/** Drizzle's cache interface over a shared store with tags. It does all that Drizzle asks of it. */
export class OwnCache extends DrizzleCache {
  constructor(
    private readonly store: Cache<unknown[]>,
    private readonly onHit: () => void,
  ) {
    super();
  }

  strategy(): 'all' {
    return 'all';
  }

  async get(key: string): Promise<unknown[] | undefined> {
    const rows = await this.store.get(key);
    if (rows) this.onHit();
    return rows;
  }

  put(key: string, response: unknown, tables: string[]): Promise<void> {
    // The response is the driver's result, with parsers in it that cannot be stored.
    return this.store.set(key, JSON.parse(JSON.stringify(response)) as unknown[], { tags: tables });
  }

  onMutate({ tables = [] }: MutationOption): Promise<void> {
    return this.store.flushByTags([tables].flat().filter((table) => typeof table === 'string'));
  }
}
