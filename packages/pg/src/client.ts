import { asError } from '@unstale/core';
import { inThisContext, withContext, type Wrapper } from '@unstale/wrapper';
import { type Answer, isFromServer, PgConnection } from './connection.js';
import type { Callback, ClientClass, Pg, Submittable } from './pg-internals.js';
import { QueryCall } from './query-call.js';
import { SubmittableCall } from './submittable-call.js';

/** A subclass whose statements pass through a session on their way to the driver. */
export function wrapClient(pg: Pg, wrapper: Wrapper, Base: ClientClass): ClientClass {
  return class Client extends Base {
    readonly #connection: PgConnection = new PgConnection(pg, wrapper, this, {
      query: (query) => void super.query(query),
      emit: (event, ...args) => void super.emit(event, ...args),
    });
    /** A pool rejects its query on the `error` event, so the event waits for the query's invalidation. */
    #heldErrors: unknown[] = [];
    #isEnding = false;

    override connect(callback?: unknown): unknown {
      return super.connect(withContext(callback));
    }

    override query(config: unknown, values?: unknown, callback?: unknown): unknown {
      const connection = this.#connection;
      // The driver has its own errors for these.
      if (config === null || config === undefined || connection.closed) return super.query(config, values, callback);
      if (typeof (config as Submittable).submit === 'function') {
        const submittable = config as Submittable;
        const given = submittable.callback ?? (typeof values === 'function' ? values : callback);
        if (given) submittable.callback = withContext(given);
        connection.session.submit(new SubmittableCall(connection, wrapper.caller(), submittable));
        return submittable;
      }
      const query = new pg.Query(config, values, callback);
      query.query_timeout = (config as { query_timeout?: unknown }).query_timeout;
      const submit = (done: Callback) =>
        connection.session.submit(
          new QueryCall(connection, wrapper.caller(), query, (answer) => this.#answer(answer, done)),
        );
      if (typeof query.callback === 'function') return submit(inThisContext(query.callback as Callback));
      if (query.callback) return super.query(config, values, callback);
      return new (this._Promise ?? Promise)((resolve, reject) => {
        submit((error, result) => (error ? reject(asError(error)) : resolve(result)));
      }).catch((error: Error) => {
        // As in the driver: the stack then leads to the caller and not to the socket.
        Error.captureStackTrace(error);
        throw error;
      });
    }

    override end(callback?: unknown): unknown {
      // In pipeline mode the driver first finishes what it was given.
      if (this.pipeline && this.#connection.session.isBusy && !this.#connection.closed) {
        const ended = new Promise((resolve) => this.once('drain', () => resolve(this.end(callback))));
        return callback ? undefined : ended;
      }
      this.#isEnding = true;
      this.#connection.close(new Error('Connection terminated'));
      return super.end(callback);
    }

    override emit(event: string | symbol, ...args: unknown[]): boolean {
      // The driver is also idle between our queries and the user's. The session emits the event when all have run.
      if (event === 'drain') {
        this.#connection.checkReady();
        return false;
      }
      if (event !== 'error' || this._queryable !== false) return super.emit(event, ...args);
      this.#connection.close(args[0] as Error);
      if (!this.#connection.awaitsAnswer) return super.emit(event, ...args);
      this.#heldErrors.push(args[0]);
      return true;
    }

    /** Keeps the driver's order: the server's last message comes before the `error` event, and a lost socket after it. */
    #answer({ error, result }: Answer, done: Callback): void {
      this.#connection.awaitsAnswer = false;
      try {
        if (this.#heldErrors.length === 0) return;
        if (error && !isFromServer(error)) this.#emitHeldErrors();
        else setImmediate(() => this.#emitHeldErrors());
      } finally {
        if (error) done(error);
        else done(null, result);
      }
    }

    #emitHeldErrors(): void {
      for (const error of this.#heldErrors.splice(0)) if (!this.#isEnding) super.emit('error', error);
    }
  };
}
