import { type ActiveLoad, type TrackedTransaction, trackTransaction } from '@unstale/core';
import type { Analysis } from './analysis.js';
import type { DriverConnection } from './driver.js';
import type { Wrapper } from './wrapper.js';

/** Follows a connection's transactions for the loaders that use them, and for the `transaction` event. */
export class TransactionState {
  current: TrackedTransaction | undefined;
  #isOpen = false;
  #start = 0;

  constructor(
    private readonly wrapper: Wrapper,
    private readonly connection: DriverConnection,
  ) {}

  /** Before a text that may begin a transaction. */
  async expect(active: ActiveLoad | undefined): Promise<void> {
    this.#start = this.wrapper.clock.monotonic();
    this.current = await trackTransaction(active, this.wrapper.invalidator.caches);
  }

  /** After each text. `before` is the status that it was sent in. */
  update(analysis: Analysis, succeeded: boolean, before: DriverConnection['status'], active?: ActiveLoad): void {
    const { current, connection } = this;
    const isOpen = connection.status !== 'idle' && !connection.closed;
    if (!current && !isOpen) return;
    // It may also have ended between two statements, as when the connection is reset.
    const endedUnseen = this.#isOpen && before === 'idle';
    const rolledBack = analysis.rollsBack || before === 'failed' || !succeeded || endedUnseen;
    if (current) {
      if (this.#isOpen || isOpen) active?.load.useTransaction(current);
      current.rolledBack ||= rolledBack;
      if (isOpen && !(analysis.ends && succeeded)) this.#isOpen = true;
      else this.#end(current, !rolledBack);
    }
    // One that began unseen, as by COMMIT AND CHAIN, belongs to no loader.
    if (isOpen && !this.current) {
      this.#start = this.wrapper.clock.monotonic();
      this.current = { origin: undefined, committed: false, rolledBack: false };
      this.#isOpen = true;
      if (!analysis.ends) active?.load.useTransaction(this.current);
    }
  }

  #end(transaction: TrackedTransaction, committed: boolean): void {
    const { events, clock } = this.wrapper;
    transaction.committed = committed;
    if (this.#isOpen && events.listening.transaction) {
      const duration = (clock.monotonic() - this.#start) / 1000;
      events.emit('transaction', { outcome: committed ? 'committed' : 'failed', duration });
    }
    this.current = undefined;
    this.#isOpen = false;
  }
}
