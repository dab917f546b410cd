import type { Row } from '../api/values.js';
import type { Session } from '../connections/session.js';
import { invalidArgument } from '../errors.js';
import { execute } from '../statements/execute.js';
import { type Outcome, toRows } from '../statements/outcome.js';
import { finish } from '../statements/run-commands.js';
import type { Statement } from '../statements/statement.js';
import { BatchQueue } from './batch-queue.js';
import { sendInBatches } from './send-in-batches.js';

/**
 * One call of `iterate`. The query never waits for the caller's loop: rows that the loop is not ready for are queued. So
 * the connection is free again as soon as the query ends, and the loop may run statements even if there is only one.
 */
export class Iteration {
  readonly #queue = new BatchQueue();
  #columns: Omit<Outcome, 'rows'> | undefined;
  #count = 0;
  #wanted = true;
  #failure: { error: unknown } | undefined;
  #wake: (() => void) | undefined;

  /** `run` sends the statement through this object's `execute`. */
  async *rows(run: () => Promise<unknown>): AsyncGenerator<Row, void> {
    let running = true;
    const ended = run()
      .catch((error: unknown) => (this.#failure ??= { error }))
      .finally(() => {
        running = false;
        this.#wake?.();
      });
    try {
      for (let rows; (rows = this.#queue.shift()) || running;) {
        if (rows) for (const row of toRows({ ...this.#columns!, rows })) yield row;
        else await new Promise<void>((resolve) => (this.#wake = resolve));
      }
      this.throwIfFailed();
    } finally {
      this.#wanted = false;
      await ended;
      this.#queue.close();
    }
  }

  /** Stands in for `execute`. The outcome has no rows, but counts them as `affectedRows`. */
  readonly execute = async (session: Session, statement: Statement, values: readonly unknown[]): Promise<Outcome> => {
    const { kind } = statement.compiled;
    if (kind !== 'select' && kind !== 'other') throw notAQuery();
    try {
      if (statement.plainRead) {
        await sendInBatches(session, statement, values, (batch) => this.#add(() => finish(statement, batch)));
      } else {
        const outcome = await execute(session, statement, values);
        this.#add(() => outcome);
      }
    } catch (error) {
      // A failure that is thrown here may be retried, which would repeat the rows that the caller already has.
      if (this.#count === 0) throw error;
      this.#failure = { error };
    }
    return { columns: [], rows: [], affectedRows: this.#count };
  };

  throwIfFailed(): void {
    if (this.#failure) throw this.#failure.error;
  }

  /** Called from a client's event handler, so it must not throw. */
  #add(read: () => Outcome): boolean {
    if (!this.#wanted) return false;
    try {
      const { rows, columns, toObjects } = read();
      this.#columns ??= { columns, toObjects };
      this.#queue.push(rows);
      this.#count += rows.length;
    } catch (error) {
      this.#failure = { error };
      this.#wanted = false;
    }
    this.#wake?.();
    return this.#wanted;
  }
}

export function notAQuery(): Error {
  return invalidArgument('iterate() takes a query. Run a write or DDL with execute().');
}
