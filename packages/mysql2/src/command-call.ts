import { types } from 'node:util';
import { UnstaleError } from '@unstale/core';
import {
  type Analysed,
  type Call,
  type Caller,
  OPAQUE,
  type Outcome,
  type Plan,
  UNKNOWN_VALUE,
  unknownText,
} from '@unstale/wrapper';
import type { MysqlConnection } from './connection.js';
import { HeldAnswer } from './held-answer.js';
import type { Command } from './mysql2-internals.js';
import { replay, toStored } from './packets.js';
import type { MysqlAnalysis } from './sql/analyse.js';
import { PARAMETER } from './sql/literals.js';

/** A query, or an execution of a prepared statement. */
export class CommandCall implements Call {
  sql = '';
  readonly parameters: unknown;
  readonly #answer: HeldAnswer;
  readonly #escaping: unknown;
  #analysis!: MysqlAnalysis;

  constructor(
    private readonly connection: MysqlConnection,
    readonly caller: Caller,
    private readonly command: Command,
    private readonly isPrepared: boolean,
  ) {
    // The caller may reuse its array before the statement's turn comes.
    if (Array.isArray(command.parameters)) command.parameters = [...(command.parameters as unknown[])];
    this.parameters = command.values;
    this.#answer = new HeldAnswer(command);
    this.#escaping = connection.client._sqlMode?.();
  }

  analyse(): Analysed {
    const { command, connection } = this;
    // A statement that could not be prepared is not sent.
    const sql = this.isPrepared ? command.statement?.query : command.sql;
    if (typeof sql === 'string') this.sql = sql;
    const { analysis, values } = connection.wrapper.analyses.get(this.sql);
    const database = (command.statement && connection.preparedIn.get(command.statement)) ?? connection.database;
    const isElsewhere = database !== connection.database;
    this.#analysis = isElsewhere ? unknownText(analysis.label, { ...OPAQUE, otherDatabases: [database] }) : analysis;
    if (!this.isPrepared) return { analysis: this.#analysis, values };
    const parameters = Array.isArray(command.parameters) ? (command.parameters as unknown[]) : [];
    let next = 0;
    return {
      analysis: this.#analysis,
      values: values.map((value) => (value === PARAMETER ? keyValue(parameters[next++]) : value)),
    };
  }

  cacheKey(): string | undefined {
    const { command, connection } = this;
    // Without a callback, the rows are streamed.
    if (!command.onResult || (command._queryOptions ?? command._executeOptions)?.attributes || this.#escapingChanged)
      return undefined;
    const { clientFlags, charsetNumber, timezone } = connection.client.config;
    const parameters = this.isPrepared ? Array.from((command.parameters ?? []) as unknown[], describe) : [];
    if (parameters.includes(undefined)) return undefined;
    return JSON.stringify([this.isPrepared, clientFlags, charsetNumber, timezone, parameters]) + this.sql;
  }

  async send(plan: Plan, _: unknown, record: boolean): Promise<Outcome> {
    const { command, connection } = this;
    if (this.#escapingChanged && !command._formatSqlMode && /['"]/.test(this.sql)) {
      const message =
        'NO_BACKSLASH_ESCAPES changed while this query waited, so it was not sent. Wait for the SET first.';
      connection.refuse(command, new UnstaleError('QUERY_FAILED', message));
      return { rowCount: 0, error: this.#answer.error };
    }
    const packets: Buffer[] = [];
    const timedOut = new Promise<undefined>((resolve) => {
      this.#answer.onError = (error) => {
        connection.noteError(error);
        if ((error as { code?: string }).code === 'PROTOCOL_SEQUENCE_TIMEOUT') resolve(undefined);
      };
    });
    const sent = connection
      .send(command, record ? (packet) => packets.push(toStored(packet)) : undefined)
      .then((last) => ({
        ending: connection.update(this.#analysis, this.sql, Boolean(plan.query ?? plan.writes), last),
      }));
    const finished = await Promise.race([sent, timedOut]);
    if (!finished) return { rowCount: 0, error: this.#answer.error, stillRunning: sent.then(() => {}) };
    const { ending } = finished;
    const { error = ending ? undefined : new Error('The statement did not finish.') } = this.#answer;
    if (error !== undefined) return { rowCount: 0, error };
    // A hit could not be followed by SHOW WARNINGS.
    const answer = record && ending!.warnings === 0 ? Buffer.concat(packets) : undefined;
    const [result, ...others] = command._rows!;
    const written = result && others.length === 0 && !Array.isArray(result) ? { insertId: result.insertId } : undefined;
    return { rowCount: this.#rowCount, answer, written };
  }

  replay(answer: unknown): Outcome {
    const { client, packetClass } = this.connection;
    try {
      replay(this.command, answer as Uint8Array, client, packetClass!);
    } catch (error) {
      this.command.onResult!(error);
      this.command.emit('end');
    }
    return { rowCount: this.#rowCount, error: this.#answer.error };
  }

  deliver(): void {
    this.#answer.release();
  }

  get #rowCount(): number {
    return this.command._rows!.reduce(
      (sum, result) => sum + (Array.isArray(result) ? result.length : result.affectedRows),
      0,
    );
  }

  /** The driver filled in the values at the call, and the server would now read their quotes differently. */
  get #escapingChanged(): boolean {
    return !this.isPrepared && this.connection.client._sqlMode?.() !== this.#escaping;
  }
}

/** The driver sends an array as JSON, and `undefined` not at all. */
function keyValue(value: unknown): unknown {
  return value === undefined || Array.isArray(value) ? UNKNOWN_VALUE : value;
}

/** Text that differs for any two parameters that are sent differently, or `undefined` if that is not certain. */
function describe(value: unknown): string | undefined {
  if (value === null) return 'null';
  if (Buffer.isBuffer(value)) return `bytes:${value.toString('base64')}`;
  if (types.isDate(value)) return `date:${value.getTime()}:${value.getTimezoneOffset()}`;
  if (!['string', 'number', 'bigint', 'boolean'].includes(typeof value)) return undefined;
  return `${typeof value}:${Object.is(value, -0) ? '-0' : (value as string).toString()}`;
}
