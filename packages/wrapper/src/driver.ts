import type { ActiveLoad, MaybePromise } from '@unstale/core';
import type { WriteOutcome } from '@unstale/invalidation';
import type { DialectName, Schema } from '@unstale/sql';
import type { Analysed, Plan } from './analysis.js';
import type { Analyser } from './analysis-cache.js';

// What the wrapper of one driver supplies.

export type OwnQuery = (sql: string) => Promise<Record<string, unknown>[]>;

export interface Engine extends Analyser {
  readonly dialect: DialectName;
  /** Whether a query of ours changes what the next statement learns of the last, as with MySQL's ROW_COUNT(). */
  readonly remembersLastStatement: boolean;
  readonly readSchema: (query: OwnQuery) => Promise<Schema>;
  /** A query whose rows change with the schema. */
  readonly schemaVersionSql: string;
  /** Whether a write may show before its transaction commits, and stay after a rollback. */
  writesEscapeTransactions(schema: Schema | undefined): boolean;
}

/** All that decides which rows a query gives on a connection, besides the data. */
export interface ConnectionState {
  readonly database: string;
  /** The server, and whatever decides which tables the connection sees under which names. */
  readonly visibility: string;
  /** The settings that affect results. */
  readonly settings: string;
  /** The server is a replica, whose rows may lag behind an invalidation. */
  readonly standby: boolean;
  readonly hasTemporaryTables: boolean;
  /** The server reads quotes, backslashes and characters as our parser does. */
  readonly standardSyntax: boolean;
}

/** One connection of the driver. */
export interface DriverConnection {
  /** Its database, as far as that is known without asking the server. */
  readonly database: string;
  /** As the server last reported it. In a `failed` transaction, COMMIT rolls back. */
  readonly status: 'idle' | 'open' | 'failed';
  /** A promise until statements can be analysed and sent, or the connection has failed. */
  readonly opening: Promise<unknown> | undefined;
  readonly closed: boolean;
  /** Whether what it reads may be uncommitted, or it holds locks that another caller's load could wait for. */
  readonly bypassesCache?: boolean;
  /** Runs a query of ours. It is called only between the user's statements, and outside their transactions. */
  readonly query: OwnQuery;
  readState(): Promise<ConnectionState>;
  /** Called when no statement is left to run. */
  onDrain?(): void;
}

/** What the async context says of the code that sent a statement. */
export interface Caller {
  readonly active: ActiveLoad | undefined;
  readonly uncached: boolean;
}

/** One call of the driver's `query`. Its caller hears nothing of its end before `deliver`. */
export interface Call {
  readonly caller: Caller;
  readonly sql: string;
  readonly parameters: unknown;
  analyse(): Analysed;
  /** The text, its values and its options as one string, or `undefined` if a hit might differ from a miss. */
  cacheKey(): string | undefined;
  /** Sends it, and never rejects. With `record`, the outcome has the server's answer in a form that can be stored. */
  send(plan: Plan, values: readonly unknown[], record: boolean): Promise<Outcome>;
  /** Builds the result from a stored answer, with the caller's own row mode and type parsers. */
  replay(answer: unknown): MaybePromise<Outcome>;
  deliver(): void;
}

export interface Outcome {
  readonly rowCount: number;
  readonly error?: unknown;
  readonly answer?: unknown;
  /** What the server said of the rows that a write touched. */
  readonly written?: WriteOutcome;
  /** Set if the driver gave up waiting. It resolves once the server has answered or the connection is gone. */
  readonly stillRunning?: Promise<void>;
}
