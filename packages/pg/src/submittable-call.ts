import { type Analysed, type Call, type Caller, type Outcome, unknownText } from '@unstale/wrapper';
import type { PgConnection } from './connection.js';
import type { Submittable } from './pg-internals.js';
import { valuesOf } from './values.js';

/** A cursor, a stream, a COPY or a `Query` object. It is never cached, and gets its rows straight from the driver. */
export class SubmittableCall implements Call {
  readonly sql: string;
  readonly parameters: unknown;
  #finish: (() => void) | undefined;
  readonly #sent: () => void;

  constructor(
    private readonly connection: PgConnection,
    readonly caller: Caller,
    private readonly submittable: Submittable,
  ) {
    const statement = submittable.cursor ?? submittable;
    this.sql = typeof statement.text === 'string' ? statement.text : '';
    this.parameters = statement.values;
    this.#sent = postponeClose(statement);
  }

  analyse(): Analysed {
    if (!this.sql) return { analysis: unknownText(''), values: [] };
    const { analysis, values } = this.connection.wrapper.analyses.get(this.sql);
    return { analysis, values: valuesOf(values, this.parameters) };
  }

  cacheKey(): undefined {
    return undefined;
  }

  async send(): Promise<Outcome> {
    const { connection, submittable } = this;
    const { handleError, handleReadyForQuery } = submittable;
    let isOver = false;
    const error = await new Promise<unknown>((resolve) => {
      // An error is passed on at once, since a cursor must answer it before the server goes on.
      submittable.handleError = (cause, wire) => {
        resolve(cause);
        handleError.call(submittable, cause, wire);
      };
      // This is how it learns of its end, which must follow the invalidation.
      submittable.handleReadyForQuery = (wire) => {
        this.#finish = () => handleReadyForQuery.call(submittable, wire);
        if (isOver) this.deliver();
        resolve(undefined);
      };
      if (connection.failure)
        process.nextTick(submittable.handleError, connection.failure, connection.client.connection);
      else connection.bare.query(submittable);
      this.#sent();
    }).catch((cause: unknown) => cause);
    isOver = true;
    return { rowCount: 0, error, stillRunning: connection.untilReady() };
  }

  replay(): never {
    throw new TypeError('A submittable has no stored answer.');
  }

  deliver(): void {
    const finish = this.#finish;
    this.#finish = undefined;
    finish?.();
  }
}

/**
 * A cursor that is closed before it was sent does nothing, and would then hold the connection for ever. The returned
 * function must be called once it is sent.
 */
function postponeClose(cursor: Submittable): () => void {
  const { close } = cursor;
  if (typeof close !== 'function') return () => {};
  let release!: () => void;
  const sent = new Promise<void>((resolve) => (release = resolve));
  cursor.close = (...args) => {
    const closed = sent.then(() => close.apply(cursor, args));
    return args.length > 0 ? undefined : closed;
  };
  return () => {
    cursor.close = close;
    release();
  };
}
