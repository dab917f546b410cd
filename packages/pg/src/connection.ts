import { type ConnectionState, type DriverConnection, Session, type Wrapper } from '@unstale/wrapper';
import { readState } from './connection-state.js';
import type { Client, Pg, Query, Result, Submittable } from './pg-internals.js';
import { loadParser } from './sql/analyse.js';

/** The methods of the driver's own client. */
export interface BareClient {
  query(query: Submittable): void;
  emit(event: string, ...args: unknown[]): void;
}

/** How the driver answered a query. */
export interface Answer {
  readonly error?: unknown;
  readonly result?: Result | Result[];
  readonly stillRunning?: Promise<void>;
}

const STATUSES = { I: 'idle', T: 'open', E: 'failed' } as const;

/** Our queries must not depend on the user's type parsers. They return text and `int` alone. */
const OWN_TYPES = { getTypeParser: (type: number) => (type === 23 ? Number : String) };

/** Reading a view's definition waits for DDL on its tables, which may in turn wait for the statement that we hold up. */
const OWN_SETTINGS = 'SET LOCAL lock_timeout = 500; SET LOCAL jit = off;';

/** A client's link to the server, as the session needs to see it. */
export class PgConnection implements DriverConnection {
  readonly session: Session;
  status: DriverConnection['status'] = 'idle';
  opening: Promise<unknown> | undefined;
  /** Why statements can no longer be sent. */
  failure: Error | undefined;
  /** The texts of named statements that were answered from the cache, and so never prepared. */
  readonly unprepared = new Map<string, string>();
  /** What the driver's field descriptions inherit from. */
  fieldPrototype: object = Object.prototype;
  /** A query of the user's has been sent, and its caller has not been answered yet. */
  awaitsAnswer = false;
  #stopOpening!: () => void;
  #onReady: (() => void) | undefined;

  constructor(
    readonly pg: Pg,
    readonly wrapper: Wrapper,
    readonly client: Client,
    readonly bare: BareClient,
  ) {
    this.session = new Session(wrapper, this);
    const connected = new Promise<void>((resolve) => (this.#stopOpening = resolve));
    const parser = loadParser().catch((error: unknown) => wrapper.report(error, 'schema'));
    this.opening = Promise.all([connected, parser]).then(() => (this.opening = undefined));
    client.connection
      .prependListener('readyForQuery', ({ status }: { status: keyof typeof STATUSES }) => {
        this.status = STATUSES[status];
      })
      .once('readyForQuery', this.#stopOpening)
      .once('end', () => this.close(new Error('Connection terminated unexpectedly')))
      // A reload of the server's configuration changes settings without any statement.
      .on('parameterStatus', ({ parameterName }: { parameterName: string }) => {
        if (parameterName !== 'application_name') this.session.view.forgetState();
      });
  }

  get database(): string {
    return this.client.database ?? '';
  }

  get closed(): boolean {
    return this.failure !== undefined;
  }

  close(failure: Error): void {
    this.failure ??= failure;
    this.#stopOpening();
    this.checkReady();
  }

  onDrain(): void {
    this.bare.emit('drain');
  }

  /** Call it whenever the driver may have become idle. */
  checkReady(): void {
    if (!this.client.readyForQuery && !this.closed) return;
    this.#onReady?.();
    this.#onReady = undefined;
  }

  /** `undefined` if the server has finished, or the connection is gone. */
  untilReady(): Promise<void> | undefined {
    return this.client.readyForQuery || this.closed ? undefined : new Promise((resolve) => (this.#onReady = resolve));
  }

  /** Never rejects. The driver reports the server's error before the transaction's status, so this waits for both. */
  async send(query: Query): Promise<Answer> {
    if (this.failure) return { error: this.failure };
    const answer = await new Promise<Answer>((resolve) => {
      query.callback = (error: unknown, result: Result) => resolve(error ? { error } : { result });
      this.bare.query(query);
    }).catch((error: unknown): Answer => ({ error }));
    const stillRunning = this.untilReady();
    if (stillRunning && !isFromServer(answer.error)) return { ...answer, stillRunning };
    if (stillRunning) await stillRunning;
    return answer;
  }

  readonly query = async (sql: string): Promise<Record<string, unknown>[]> => {
    const query = new this.pg.Query({ text: OWN_SETTINGS + sql, types: OWN_TYPES });
    const { error, result, stillRunning } = await this.send(query);
    await stillRunning;
    if (!result) throw error;
    const { rows, fields } = (result as Result[]).at(-1)!;
    this.fieldPrototype = Object.getPrototypeOf(fields[0]) as object;
    return rows;
  };

  readState(): Promise<ConnectionState> {
    return readState(this.query, `${this.client.host}:${this.client.port}`);
  }
}

export function isFromServer(error: unknown): boolean {
  return (error as { severity?: unknown } | undefined)?.severity !== undefined;
}
