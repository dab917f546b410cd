import { hash } from 'node:crypto';

/** The version of the stored format is part of the name, so that releases with different formats can share a database. */
export const TABLE = 'unstale_cache_v1';

const ID_LENGTH = 64;
const PREFIX_LENGTH = 16;
const NEVER = Number.MAX_SAFE_INTEGER;

/**
 * A row's primary key, in hex: the first 8 bytes of the SHA-256 of the cache's namespace, so that a cache's rows lie
 * together, and the first 24 bytes of that of the whole key.
 */
export type RowId = string;

export interface Row {
  readonly id: RowId;
  /** The key as UTF-8. It is kept only so that a scan can list it. */
  readonly name: Buffer;
  readonly value: Buffer;
  /** Milliseconds since 1970 on the writer's clock. An expired row stays readable until a scan deletes it. */
  readonly expiresAt: number;
}

/** Names the rows of one cache. */
export class RowIds {
  readonly #prefix: string;

  constructor(namespace: string) {
    this.#prefix = hash('sha256', namespace).slice(0, PREFIX_LENGTH);
  }

  get first(): RowId {
    return this.#prefix.padEnd(ID_LENGTH, '0');
  }

  get last(): RowId {
    return this.#prefix.padEnd(ID_LENGTH, 'f');
  }

  of(key: string): RowId {
    return this.#prefix + hash('sha256', key).slice(0, ID_LENGTH - PREFIX_LENGTH);
  }

  row(key: string, value: Buffer, lifetime: number, now: number): Row {
    const expiresAt = lifetime === 0 ? NEVER : Math.min(Math.ceil(now + lifetime * 1000), NEVER);
    return { id: this.of(key), name: Buffer.from(key), value, expiresAt };
  }
}

export const digestOf = (value: Buffer): Buffer => hash('sha256', value, 'buffer');
export const byId = (a: { id: RowId }, b: { id: RowId }): number => (a.id < b.id ? -1 : 1);
