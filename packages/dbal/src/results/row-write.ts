import type { MaybePromise } from '@unstale/core';
import { MAX_ROWS, type OnWidening, type Tracking, type WriteOutcome, type WriteTags } from '@unstale/invalidation';
import { bindText, bindValues, compileDerived, type CompiledStatement, type DataStatement } from '@unstale/sql';
import { findTable, kindOf, type Schema, type Select, selectWrittenRows } from '@unstale/sql';
import type { DataSource } from '../connections/data-source.js';
import type { Session } from '../connections/session.js';
import { type Outcome, rowCountOf } from '../statements/outcome.js';
import { type Runnable, runCommands, type Sender } from '../statements/run-commands.js';
import { isDenied, mayReadKeys } from './key-privileges.js';
import { returningKeys } from './returning-keys.js';

interface Call {
  readonly session: Session;
  readonly statement: Runnable;
  readonly values: readonly unknown[];
  /** Sends the write itself. Until then, a lost connection can be replaced. */
  readonly write: (sender?: Sender) => MaybePromise<Outcome>;
  readonly onWidening: OnWidening | undefined;
}

type Result = [outcome: Outcome, keys?: Pick<WriteOutcome, 'before' | 'after'>];

/**
 * Runs a write, and records the tags of the rows that it touched. Keys that its text does not give are fetched with
 * RETURNING where that is enough and gives few rows, or else read under a lock first. Failing both, they stay unknown.
 */
export class RowWrite {
  readonly #dataSource: DataSource;
  readonly #schema: Schema;
  readonly #tags: WriteTags;
  readonly #table: string;
  readonly #select: Select | undefined;
  #compiledSelect: CompiledStatement | undefined;
  #returning: ReturnType<typeof returningKeys> | undefined;
  /** The user may write the table, but not read its keys. */
  #denied = false;

  constructor(dataSource: DataSource, schema: Schema, write: DataStatement, tags: WriteTags, tableName: string) {
    this.#dataSource = dataSource;
    this.#schema = schema;
    this.#tags = tags;
    this.#table = tableName;
    const table = findTable(schema, tableName);
    // Without a key, the SELECT would scan the table a second time. A trigger may skip a row, and so spoil the count.
    const isSafe = tags.missingKeys.length > 0 && tags.hasKeyCondition && !table!.triggers.length && !table!.noRowLocks;
    this.#select = isSafe ? selectWrittenRows(write, tags.missingKeys, MAX_ROWS + 1) : undefined;
  }

  get tracking(): Tracking[] {
    const canReturn = this.#dataSource.traits.returning && this.#tags.hasFewRows;
    return this.#tags.trackingWith(canReturn || this.#select !== undefined);
  }

  async run(
    session: Session,
    statement: Runnable,
    values: readonly unknown[],
    onWidening: OnWidening | undefined,
  ): Promise<Outcome> {
    const { writes } = statement.compiled;
    let sent = false;
    const write = (sender?: Sender) => {
      sent = true;
      session.changes.add(writes, []);
      return runCommands(session, statement, values, sender);
    };
    let known: WriteOutcome | undefined;
    try {
      const [outcome, keys] = await this.#runFetchingKeys({ session, statement, values, write, onWidening });
      known = { ...keys, affectedRows: outcome.affectedRows, insertId: outcome.insertId };
      return outcome;
    } finally {
      // After a lost connection, whole tables are flushed, now and again later.
      if (sent)
        session.changes.add(writes, session.connection.broken ? undefined : this.#tags.for(values, known, onWidening));
    }
  }

  async #runFetchingKeys(call: Call): Promise<Result> {
    const { session, statement, values, write } = call;
    if (this.#tags.missingKeys.length === 0) return [await write()];
    const canReturn =
      this.#dataSource.traits.returning && !statement.compiled.plan?.atomic && this.#tags.maxRows(values) <= MAX_ROWS;
    const locks = this.#select !== undefined && (!canReturn || this.#tags.needsOldKeys);
    if (!locks && !canReturn) return [await write()];
    if (this.#denied || (session.depth > 0 && !(await mayReadKeys(session, this.#table, locks))))
      return withoutKeys(call, await write());
    try {
      if (!locks) return await this.#runReturning(call);
      return await (session.depth > 0 ? this.#runLocking(call) : session.atomically(() => this.#runLocking(call)));
    } catch (error) {
      if (!isDenied(error) || !session.usable) throw error;
      // The refused statement has done nothing. If the write itself is what is refused, it fails again.
      const outcome = await write();
      this.#denied = true;
      return withoutKeys(call, outcome);
    }
  }

  async #runReturning({ session, statement: { compiled }, write }: Call): Promise<Result> {
    this.#returning ??= returningKeys(compiled, this.#tags.missingKeys);
    const { sender, keys } = this.#returning(session.connection);
    return [await write(sender), compiled.kind === 'delete' ? { before: keys } : { after: keys }];
  }

  async #runLocking(call: Call): Promise<Result> {
    const { session, statement, values } = call;
    const { dialect, traits, compileOptions } = this.#dataSource;
    // With other options, the SELECT could compare text differently, and find other rows than the write.
    const options = { ...compileOptions, schema: this.#schema };
    const select = (this.#compiledSelect ??= compileDerived(this.#select!, values.map(kindOf), options));
    const sql = bindText(dialect, select, values) + traits.lockRowsSql;
    session.connection.prepareFor(statement.snapshot);
    const { rows } = await session.connection.run(sql, bindValues(dialect, select, values), statement.reuse);
    const outcome = await call.write();
    // The locked rows still matched. If the write counts more, another writer has made a row match in between.
    const areAll = rows.length > MAX_ROWS || rowCountOf(outcome) === rows.length;
    return areAll ? [outcome, { before: rows }] : withoutKeys(call, outcome);
  }
}

function withoutKeys({ onWidening }: Call, outcome: Outcome): Result {
  onWidening?.('keys-not-read');
  return [outcome];
}
