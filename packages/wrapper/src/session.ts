import { type CacheOutcome, DEFAULT_CONNECTION, type Parameters } from '@unstale/dbal';
import type { Analysed, Analysis, Plan } from './analysis.js';
import { callOut, inThisContext } from './callbacks.js';
import { ConnectionView } from './connection-view.js';
import type { Call, DriverConnection, Outcome } from './driver.js';
import { PendingWrites } from './pending-writes.js';
import { isListed, readThrough } from './read-through.js';
import { TransactionState } from './transaction-state.js';
import type { Wrapper } from './wrapper.js';

/**
 * Runs one connection's statements in order, one at a time, so that each is planned with the state that the one before
 * it left. See "Wrapped drivers" in docs/dbal-internals.md.
 */
export class Session {
  readonly view: ConnectionView;
  readonly #writes: PendingWrites;
  readonly #transaction: TransactionState;
  readonly #waiting: (() => void)[] = [];
  #isBusy = false;

  constructor(
    private readonly wrapper: Wrapper,
    private readonly connection: DriverConnection,
  ) {
    this.view = new ConnectionView(wrapper, connection);
    this.#writes = new PendingWrites(wrapper, this.view);
    this.#transaction = new TransactionState(wrapper, connection);
  }

  get isBusy(): boolean {
    return this.#isBusy;
  }

  submit(call: Call): void {
    // A cached read tells the enclosing loader through the async context, so a call that waits keeps its own.
    if (this.#isBusy) this.#waiting.push(inThisContext(() => void this.#takeTurn(call)));
    else void this.#takeTurn(call);
  }

  /** For a command that is no statement, such as a ping. Its turn lasts until the promise, which must not reject, resolves. */
  runInTurn(work: () => Promise<unknown> | undefined): void {
    const run = () => {
      this.#isBusy = true;
      const running = work();
      if (running) void running.then(() => this.#endTurn());
      else this.#endTurn();
    };
    if (this.#isBusy) this.#waiting.push(run);
    else run();
  }

  /** `finished` is answered once the connection is free, so that its caller's next statement need not wait. */
  #endTurn(finished?: Call): void {
    const next = this.#waiting.shift();
    this.#isBusy = next !== undefined;
    if (finished) callOut(() => finished.deliver());
    if (next) next();
    else if (!this.#isBusy) this.connection.onDrain?.();
  }

  async #takeTurn(call: Call): Promise<void> {
    const { wrapper, connection, view } = this;
    this.#isBusy = true;
    const start = wrapper.events.listening.statement ? wrapper.clock.monotonic() : undefined;
    if (connection.opening) await connection.opening;
    const analysed = call.analyse();
    let result: { outcome: Outcome; cache?: CacheOutcome } | undefined;
    if (wrapper.cacheTables && analysed.analysis.needsSchema) {
      if (connection.status === 'idle' && !view.adoptSchema()) await view.refresh();
      const plan = view.plan(call, analysed);
      if (isListed(wrapper, plan, view.known?.scope.schema)) {
        if (this.#mayCache(call, plan)) result = await readThrough(wrapper, view, call, plan, analysed);
        result ??= { outcome: await this.#run(call, analysed), cache: 'uncached' };
        const tables = typeof plan.reads === 'object' ? plan.reads.tables : plan.query!.tables;
        wrapper.stats.countRead(analysed.analysis.label, DEFAULT_CONNECTION, tables, result.cache!);
      }
    }
    const { outcome, cache } = result ?? { outcome: await this.#run(call, analysed) };
    if (start !== undefined) this.#emit(call, outcome, cache, start);
    if (outcome.stillRunning) {
      callOut(() => call.deliver());
      await outcome.stillRunning;
      this.#transaction.update(analysed.analysis, false, connection.status);
      await this.#invalidate(analysed.analysis, outcome);
    }
    this.#endTurn(outcome.stillRunning ? undefined : call);
  }

  #mayCache({ caller }: Call, { query }: Plan): boolean {
    const { status, closed } = this.connection;
    return query!.repeatable && !caller.uncached && status === 'idle' && !closed && !this.view.mustNotStore;
  }

  async #run(call: Call, analysed: Analysed): Promise<Outcome> {
    const { view, connection } = this;
    const { analysis, values } = analysed;
    const { active } = call.caller;
    const before = connection.status;
    if ((analysis.needsSchema || analysis.begins) && view.isDue) await view.refresh();
    else if (this.#mustCheckBefore(call, analysed)) await view.refresh();
    if (analysis.begins && before === 'idle') await this.#transaction.expect(active);
    const plan = active?.tracked ? await this.#depend(call, analysed) : view.plan(call, analysed);
    const { database } = view;
    const outcome = await call.send(plan, values, false);
    this.#writes.add(database, plan, analysed, outcome.written);
    if (plan.changesSchema || plan.changesState || analysis.changesState(values)) view.forgetState();
    this.#transaction.update(analysis, outcome.error === undefined, before, active);
    if (this.#writes.isEmpty) return outcome;
    if (outcome.stillRunning) await this.#writes.flush({});
    else await this.#invalidate(analysis, outcome);
    return outcome;
  }

  /** Where we cannot ask after a write, a marker that changed long before it would invalidate the whole database. */
  #mustCheckBefore(call: Call, analysed: Analysed): boolean {
    if (!this.wrapper.engine.remembersLastStatement || this.connection.status !== 'idle') return false;
    return typeof this.view.plan(call, analysed).writes === 'object';
  }

  /** Makes what the text reads a dependency of the caller's loader. */
  async #depend(call: Call, analysed: Analysed): Promise<Plan> {
    const { view } = this;
    const { load } = call.caller.active!;
    const take = (tags: readonly string[] | 'any') =>
      load.dependOnTags(this.wrapper.invalidator.caches, tags, this.#transaction.current);
    const plan = view.plan(call, analysed);
    const { reads } = plan;
    if (!reads) return plan;
    if (reads === 'untrackable' || view.mustNotStore) {
      load.preventStoring('untrackable');
      return plan;
    }
    await take(reads === 'any' ? reads : this.wrapper.tags.ofRead(analysed, reads));
    // DDL that is announced after this check also flushes the tokens just taken.
    if ((await view.schemaHasChanged(true)) || view.mustNotStore) load.preventStoring('untrackable');
    return view.plan(call, analysed);
  }

  /** Flushes the pending writes if they may have become visible, and forgets them once their transaction is over. */
  async #invalidate({ ends, commits }: Analysis, { error }: Outcome): Promise<void> {
    const { status, closed } = this.connection;
    const ended = error === undefined ? ends : undefined;
    const isOver = status === 'idle' || closed || ended !== undefined;
    const escapes = this.wrapper.engine.writesEscapeTransactions(this.view.known?.scope.schema);
    const mayShow = escapes || (isOver ? ended !== 'rollback' : commits);
    const mayAsk = !this.wrapper.engine.remembersLastStatement || ended !== undefined;
    // The server may still be at work on a statement whose connection was lost.
    if (mayShow) await this.#writes.flush({ repeat: closed, mayAsk });
    if (isOver) this.#writes.clear();
  }

  #emit({ sql, parameters }: Call, { rowCount, error }: Outcome, cache: CacheOutcome | undefined, start: number): void {
    const { events, clock, includeValues } = this.wrapper;
    events.emit('statement', {
      sql,
      ...(includeValues && { params: parameters as Parameters }),
      duration: (clock.monotonic() - start) / 1000,
      rowCount,
      ...(cache && { cache }),
      ...(error !== undefined && { error }),
    });
  }
}
