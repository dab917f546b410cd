import { checkFields, describeValue, type MaybePromise, checkSurplus, isNameOrList, rules } from '@unstale/core';
import type {
  NativeOptions,
  Queryable,
  QueryOptions,
  ResultCacheOptions,
  StatementDescription,
  Transaction,
  Translation,
} from '../api/database.js';
import type { DatabaseStats } from '../api/observation.js';
import type { PreparedStatement } from '../api/prepared-statement.js';
import type { Parameters, Row, WriteResult } from '../api/values.js';
import type { Context } from '../context.js';
import { invalidArgument, InvalidationError } from '../errors.js';
import { isTracked } from '../results/dependencies.js';
import { invalidateTables } from '../results/invalidate-tables.js';
import { CACHE_RULE, readCacheOption } from '../results/read-through.js';
import type { DatabaseSchema } from '../schema/index.js';
import type { ScriptOptions, ScriptResult, ScriptSource } from '../script/index.js';
import { type Arguments, NO_PARAMETERS, readArguments } from '../statements/arguments.js';
import { tryFastRead } from '../statements/fast-read.js';
import { runNative } from '../statements/native.js';
import { type Outcome, toRows, toWriteResult } from '../statements/outcome.js';
import { runStatement } from '../statements/run.js';
import type { Executor } from '../transactions/executor.js';
import { describe, logicalSchema, translate } from './inspection.js';
import { iterate } from './iterate.js';
import { isObserved, observe } from './observe.js';
import { Prepared } from './prepared.js';
import { executeScript } from './script.js';
import { deleteCommand, insertCommands, isRowLike, updateCommand } from './write-commands.js';

const QUERY_FIELDS = { cache: CACHE_RULE };

/** The methods that `db` and `tx` share. The two differ only in their executor. */
export class Queries implements Queryable {
  readonly #context: Context;
  readonly #executor: Executor;

  constructor(context: Context, executor: Executor) {
    this.#context = context;
    this.#executor = executor;
  }

  async query<Result = Row>(sql: string, params?: Parameters, options?: QueryOptions): Promise<Result[]> {
    const outcome = this.#run(sql, params, options);
    return (outcome instanceof Promise ? await convertOutcome(outcome, toRows) : toRows(outcome)) as Result[];
  }

  iterate<Result = Row>(sql: string, params?: Parameters): AsyncIterableIterator<Result> {
    return iterate(this.#context, this.#executor, sql, readArguments(params)) as AsyncIterableIterator<Result>;
  }

  execute(sql: string, params?: Parameters, ...surplus: unknown[]): Promise<WriteResult> {
    return this.#write(() => {
      checkSurplus('execute', surplus, 'It takes one set of parameters.', (more) => isRowLike(more, params));
      return { sql, params };
    });
  }

  prepare<Result = Row>(sql: string, options?: QueryOptions): PreparedStatement<Result> {
    return new Prepared((params, own) =>
      this.#run(sql, params, own && options ? { ...options, ...own } : (own ?? options)),
    );
  }

  async insert(table: string, rows: object | readonly object[], ...surplus: unknown[]): Promise<WriteResult> {
    checkSurplus('insert', surplus, 'Pass several rows as one array.', (more) => isRowLike(more, rows));
    const commands = insertCommands(table, rows);
    if (commands.length === 1) return this.#write(() => commands[0]!);
    const total: WriteResult = { affectedRows: 0, insertId: 0 };
    if (commands.length === 0) return this.#executor.runCall(async () => total);
    return this.transaction(async (tx) => {
      for (const { sql, params } of commands) {
        const { affectedRows, insertId } = await tx.execute(sql, params as Parameters);
        total.affectedRows += affectedRows;
        total.insertId ||= insertId;
      }
      return total;
    });
  }

  update(table: string, values: object, where: object | string, params?: Parameters): Promise<WriteResult> {
    return this.#write(() => updateCommand(table, values, where, params));
  }

  delete(table: string, where: object | string, params?: Parameters): Promise<WriteResult> {
    return this.#write(() => deleteCommand(table, where, params));
  }

  native<Result = Row>(sql: string, params: readonly unknown[] = [], options: NativeOptions = {}): Promise<Result[]> {
    const values = Array.isArray(params) ? params.slice() : params;
    const run = () => this.#executor.runCall((executor) => runNative(this.#context, executor, sql, values, options));
    return convertOutcome(observe(this.#context, sql, params, run, options ?? {}), toRows) as Promise<Result[]>;
  }

  executeScript(source: ScriptSource, options: ScriptOptions & { connection?: string } = {}): Promise<ScriptResult> {
    return this.#executor.runCall((executor) => executeScript(this.#context, executor, source, options));
  }

  async transaction<Result>(
    work: (tx: Transaction) => Result | PromiseLike<Result>,
    ...surplus: unknown[]
  ): Promise<Result> {
    if (typeof work !== 'function') {
      throw invalidArgument(`Pass a function to transaction(), as in async (tx) => { … }; got ${describeValue(work)}.`);
    }
    checkSurplus('transaction', surplus, 'It runs one function, and has no options.', rules.function.test);
    const context = this.#context;
    const { clock, events } = context;
    const start = clock.monotonic();
    let outcome: 'committed' | 'failed' = 'committed';
    try {
      return await this.#executor.runCall((executor) =>
        executor.transaction((inner) => work(new Queries(context, inner))),
      );
    } catch (error) {
      if (!(error instanceof InvalidationError)) outcome = 'failed';
      throw error;
    } finally {
      if (events.listening.transaction && !this.#executor.inTransaction) {
        events.emit('transaction', { outcome, duration: (clock.monotonic() - start) / 1000 });
      }
    }
  }

  async invalidateTables(names: readonly string[], ...surplus: unknown[]): Promise<void> {
    checkSurplus('invalidateTables', surplus, 'Pass one array of names.', isNameOrList);
    return this.#executor.runCall((executor) => invalidateTables(this.#context, executor, names));
  }

  schema(): Promise<DatabaseSchema> {
    return this.#executor.runCall((executor) => logicalSchema(this.#context, executor));
  }

  describe(sql: string): Promise<StatementDescription> {
    return this.#executor.runCall((executor) => describe(this.#context, executor, sql));
  }

  async translate(sql: string, params?: Parameters): Promise<Translation> {
    const args = readArguments(params);
    return this.#executor.runCall((executor) => translate(this.#context, executor, sql, args));
  }

  stats(): DatabaseStats {
    const { statements, compiler, resultStats, followed } = this.#context;
    const follow = Array.from(followed, ([{ name }, database]) => [name, database.stats()] as const);
    return {
      statements: { hits: statements.hits, ...compiler.counts, size: statements.size },
      results: resultStats.report(),
      ...(follow.length > 0 && { follow: Object.fromEntries(follow) }),
    };
  }

  async #write(build: () => { sql: string; params: unknown }): Promise<WriteResult> {
    const { sql, params } = build();
    return convertOutcome(this.#run(sql, params, undefined), toWriteResult);
  }

  #run(sql: string, given: unknown, options: QueryOptions | undefined): MaybePromise<Outcome> {
    const params = given ?? NO_PARAMETERS;
    if (!isObserved(this.#context)) return this.#start(sql, params, options);
    return observe(this.#context, sql, params, () => this.#start(sql, params, options));
  }

  #start(sql: string, params: unknown, options: QueryOptions | undefined): MaybePromise<Outcome> {
    if (options !== undefined) checkFields(options, QUERY_FIELDS, 'the options of a query', 'INVALID_ARGUMENT');
    const caching = readCacheOption(this.#context, options?.cache);
    const fast =
      caching || isTracked(this.#context) ? undefined : tryFastRead(this.#context, this.#executor, sql, params);
    return fast ?? this.#runInFull(sql, readArguments(params), caching);
  }

  #runInFull(sql: string, args: Arguments, caching: ResultCacheOptions | undefined): Promise<Outcome> {
    return this.#executor.runCall((executor) => runStatement(this.#context, executor, sql, args, caching));
  }
}

/** Converts an outcome to the method's result type, also when an InvalidationError carries it. */
async function convertOutcome<Result>(
  outcome: MaybePromise<Outcome>,
  convert: (outcome: Outcome) => Result,
): Promise<Result> {
  try {
    return convert(await outcome);
  } catch (error) {
    throw error instanceof InvalidationError
      ? new InvalidationError(convert(error.result as Outcome), error.cause)
      : error;
  }
}
