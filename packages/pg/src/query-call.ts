import { MAX_ROWS } from '@unstale/invalidation';
import type { Analysed, Call, Caller, Outcome } from '@unstale/wrapper';
import { fetchKeys, recordAnswer, replayAnswer, type StoredAnswer } from './answers.js';
import type { Answer, PgConnection } from './connection.js';
import type { Query, Result } from './pg-internals.js';
import type { PgPlan } from './plan.js';
import { valuesOf } from './values.js';

/** PostgreSQL reads these as the current time wherever it expects a date. */
const CLOCK_WORD = /(?<![a-z_])(now|today|tomorrow|yesterday)(?![a-z_])/i;

/** A call of `query` with a text or a configuration object. */
export class QueryCall implements Call {
  sql = '';
  readonly parameters: unknown;
  #answer: Answer = {};

  constructor(
    private readonly connection: PgConnection,
    readonly caller: Caller,
    private readonly query: Query,
    private readonly onAnswer: (answer: Answer) => void,
  ) {
    // The caller may reuse its array before the statement's turn comes.
    if (Array.isArray(query.values)) query.values = [...(query.values as unknown[])];
    this.parameters = query.values;
  }

  analyse(): Analysed {
    const { query, connection } = this;
    if (query.name && !query.text) query.text = this.#textOfName() ?? query.text;
    if (typeof query.text === 'string') this.sql = query.text;
    const { analysis, values } = connection.wrapper.analyses.get(this.sql);
    return { analysis, values: valuesOf(values, query.values) };
  }

  cacheKey(): string | undefined {
    const { query, sql } = this;
    const values = query.values ?? [];
    if (!this.#isPlain || !Array.isArray(values) || (query.name && (this.#textOfName() ?? sql) !== sql))
      return undefined;
    try {
      // What is sent must be what is in the key, and `toPostgres` must run only once.
      const sent = (values as unknown[]).map((value) => this.#toWire(value));
      if (query.values) query.values = sent;
      const mayReadClock = [sql, ...sent].some((text) => typeof text === 'string' && CLOCK_WORD.test(text));
      return mayReadClock ? undefined : sql + '\0' + JSON.stringify(sent);
    } catch {
      return undefined;
    }
  }

  async send({ writes, keyFetch }: PgPlan, values: readonly unknown[], record: boolean): Promise<Outcome> {
    const { query } = this;
    const answer = record ? recordAnswer(query) : undefined;
    // A name stands for one text, and the suffix changes with the schema.
    const mayFetch = keyFetch && typeof writes === 'object' && this.#isPlain && !query.name;
    const written = mayFetch && writes.maxRows(values) <= MAX_ROWS ? fetchKeys(query, keyFetch) : undefined;
    this.connection.awaitsAnswer = true;
    const { error, result, stillRunning } = (this.#answer = await this.connection.send(query));
    return result ? { rowCount: rowCountOf(result), answer, written } : { rowCount: 0, error, stillRunning };
  }

  replay(answer: unknown): Outcome {
    const { query, connection } = this;
    if (query.name) connection.unprepared.set(query.name, this.sql);
    query._result._types ??= connection.client._types;
    query.callback = (error: unknown, result: Result) => (this.#answer = error ? { error } : { result });
    try {
      replayAnswer(query, answer as StoredAnswer, connection.fieldPrototype);
    } catch (error) {
      this.#answer = { error };
    }
    const { error, result } = this.#answer;
    return { rowCount: result ? rowCountOf(result) : 0, error };
  }

  deliver(): void {
    this.onAnswer(this.#answer);
  }

  /** Its rows come as text and in one piece, and the server chooses the types of its parameters. */
  get #isPlain(): boolean {
    const { binary, rows, types } = this.query;
    return !binary && !this.connection.client.binary && !rows && !types?.length;
  }

  #textOfName(): string | undefined {
    const { client, unprepared } = this.connection;
    const prepared = client.connection.parsedStatements[this.query.name!];
    return typeof prepared === 'string' ? prepared : unprepared.get(this.query.name!);
  }

  /** Throws if the driver does not offer its conversion, or cannot convert the value. */
  #toWire(value: unknown): unknown {
    if (value === null || value === undefined) return null;
    if (typeof value === 'object') return this.connection.pg.utils!.prepareValue(value);
    return (value as string | number).toString();
  }
}

function rowCountOf(result: Result | Result[]): number {
  return Array.isArray(result) ? result.reduce((sum, part) => sum + rowCountOf(part), 0) : (result.rowCount ?? 0);
}
