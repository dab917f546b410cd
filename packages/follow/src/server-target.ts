import type { Schema } from '@unstale/sql';

export type Query = <Row = Record<string, unknown>>(sql: string, timeLimit?: number) => Promise<Row[]>;

/** A database on a server. */
export interface ServerTarget {
  readonly database: string;
  /** The options for pg's `Client` or mysql2's `createConnection`. */
  readonly config: Readonly<Record<string, unknown>>;
  /** They may choose the search path, and with it the tables that can be tracked by row. */
  readonly onConnect: readonly string[];
  readonly mayAlter: boolean;
  readonly readSchema: (query: (sql: string) => Promise<Record<string, unknown>[]>) => Promise<Schema>;
}

/** With the clients' own defaults, so that `createDatabase` and a wrapped driver agree on it. */
export function addressOf(engine: 'postgres' | 'mysql', config: ServerTarget['config']): string {
  const { host, port, socketPath } = config as { host?: string; port?: number | string; socketPath?: string };
  const { PGHOST, PGPORT = 5432 } = process.env;
  if (engine === 'postgres') return `${host ?? PGHOST ?? 'localhost'}:${port ?? PGPORT}`;
  return socketPath ?? `${host ?? 'localhost'}:${port ?? 3306}`;
}
