import { UnstaleError } from '@unstale/core';
import type { Parameters, Row } from '@unstale/dbal';
import type { BufferedResult, Typo3Result } from './result.js';
import { SqlFunctions } from './sql-functions.js';
import { textOf } from './sql/quoting.js';
import { argumentsOf, type Clause, type MmArguments, type QueryParts, type SelectArguments } from './sql/select.js';
import {
  type InsertArguments,
  type InsertManyArguments,
  insertManySql,
  insertSql,
  type UpdateArguments,
  updateSql,
  type ValueWriter,
} from './sql/writes.js';
import { type Typo3Statement, wrapStatement } from './statement.js';

/** Below every engine's limit on placeholders, with room for a translation that repeats some. */
const MAX_BOUND_VALUES = 2000;

type Select = Required<SelectArguments>;
type SingleRowSelect = [fields: string, from: string, where?: Clause, groupBy?: Clause, orderBy?: Clause];

/**
 * The methods that build a statement and run it. A SQL error resolves to `false` or `null`, with the details in
 * `sql_error()`. Only a wrong argument rejects, with `INVALID_ARGUMENT`.
 */
export class ExecFunctions extends SqlFunctions {
  /** Runs a SELECT. Resolves to a result for `sql_fetch_assoc`, or to `false` on failure; see `sql_error()`. */
  async exec_SELECTquery(...select: SelectArguments): Promise<Typo3Result | false> {
    return this.#select(this.SELECTquery(...select));
  }

  /** Like `exec_SELECTquery`, with the clauses in an object. */
  async exec_SELECT_queryArray(parts: QueryParts): Promise<Typo3Result | false> {
    return this.#select(this.SELECTquery(...argumentsOf(parts)));
  }

  /** Runs the join that `SELECT_mm_query` builds. Resolves to a result, or to `false` on failure. */
  async exec_SELECT_mm_query(...select: MmArguments): Promise<Typo3Result | false> {
    return this.#select(this.SELECT_mm_query(...select));
  }

  /** Runs a SELECT. Resolves to its rows, or to `null` on failure. */
  exec_SELECTgetRows(...select: [...SelectArguments, uidIndexField?: '']): Promise<Row[] | null>;
  /**
   * Runs a SELECT. Resolves to its rows, keyed by the value of `uidIndexField`, or to `null` on failure.
   *
   * @throws `INVALID_ARGUMENT` if the rows do not have that field.
   */
  exec_SELECTgetRows(...select: [...Select, uidIndexField: string]): Promise<Record<string, Row> | null>;
  async exec_SELECTgetRows(...select: [...SelectArguments, uidIndexField?: string]) {
    const [fields, from, where, groupBy, orderBy, limit, index] = select;
    const result = await this.#select(this.SELECTquery(fields, from, where, groupBy, orderBy, limit));
    if (!result) return null;
    const rows = result.remainingRows();
    if (!index || rows.length === 0) return rows;
    if (Object.hasOwn(rows[0]!, index)) return Object.fromEntries(rows.map((row) => [String(row[index]), row]));
    throw new UnstaleError('INVALID_ARGUMENT', `The rows have no field "${index}" to index them by. Select it too.`);
  }

  /** Resolves to the first row of a SELECT, to `false` if there is none, or to `null` on failure. */
  exec_SELECTgetSingleRow(...select: [...SingleRowSelect, numIndex?: false]): Promise<Row | false | null>;
  /** Resolves to the first row as an array of values, to `false` if there is none, or to `null` on failure. */
  exec_SELECTgetSingleRow(...select: [...Required<SingleRowSelect>, numIndex: true]): Promise<unknown[] | false | null>;
  async exec_SELECTgetSingleRow(...select: [...SingleRowSelect, numIndex?: boolean]) {
    const [fields, from, where, groupBy, orderBy, numIndex] = select;
    const result = await this.#select(this.SELECTquery(fields, from, where, groupBy, orderBy, 1));
    if (!result) return null;
    return numIndex ? result.nextList() : result.nextRow();
  }

  /** Resolves to `COUNT(field)` over the rows that match `where` (default: all), or to `false` on failure. */
  async exec_SELECTcountRows(field: string, table: string, where: Clause = '1=1'): Promise<number | false> {
    const result = await this.#select(this.SELECTquery(`COUNT(${field})`, table, where));
    return result && Number((result.nextList() || [0])[0]);
  }

  /** Inserts one row, and resolves to whether that succeeded. `sql_insert_id()` then has the new id. */
  async exec_INSERTquery(...insert: InsertArguments): Promise<boolean> {
    return this.#write(this.INSERTquery(...insert), (write) => insertSql(write, ...insert));
  }

  /** Inserts several rows with one statement, and resolves to whether that succeeded. */
  async exec_INSERTmultipleRows(...insert: InsertManyArguments): Promise<boolean> {
    return this.#write(this.INSERTmultipleRows(...insert), (write) => insertManySql(write, ...insert));
  }

  /**
   * Updates the rows that match `where` (`''` for all), and resolves to whether that succeeded.
   *
   * @throws `INVALID_ARGUMENT` if `where` is not a string.
   */
  async exec_UPDATEquery(...update: UpdateArguments): Promise<boolean> {
    return this.#write(this.UPDATEquery(...update), (write) => updateSql(write, ...update));
  }

  /**
   * Deletes the rows that match `where` (`''` for all), and resolves to whether that succeeded.
   *
   * @throws `INVALID_ARGUMENT` if `where` is not a string.
   */
  async exec_DELETEquery(table: string, where: string): Promise<boolean> {
    return (await this.run(this.DELETEquery(table, where))) !== false;
  }

  /** Empties a table, and resolves to whether that succeeded. */
  async exec_TRUNCATEquery(table: string): Promise<boolean> {
    return (await this.run(this.TRUNCATEquery(table))) !== false;
  }

  /** Prepares a SELECT with `?` or `:name` placeholders. Faulty SQL is not reported until `execute`. */
  prepare_SELECTquery(...select: [...SelectArguments, params?: Parameters]): Typo3Statement {
    const [fields, from, where, groupBy, orderBy, limit, params] = select;
    const sql = this.SELECTquery(fields, from, where, groupBy, orderBy, limit);
    return wrapStatement(this.db.prepare(sql), sql, this.status).bindValues(params ?? []);
  }

  /** Like `prepare_SELECTquery`, with the clauses in an object. */
  prepare_SELECTqueryArray(parts: QueryParts, params?: Parameters): Typo3Statement {
    return this.prepare_SELECTquery(...argumentsOf(parts), params);
  }

  #select(sql: string): Promise<BufferedResult | false> {
    return this.run(sql) as Promise<BufferedResult | false>;
  }

  /**
   * Sends the values as parameters, so that one compiled statement serves every row. They are bound as the same strings
   * that the builder would quote, so both forms store the same data.
   */
  async #write(literalSql: string | null, build: (write: ValueWriter) => string | null): Promise<boolean> {
    const values: unknown[] = [];
    const sql = build((value) => {
      values.push(value instanceof Uint8Array ? value : value == null ? null : textOf(value));
      return '?';
    });
    return (await (values.length > MAX_BOUND_VALUES ? this.run(literalSql) : this.run(sql, values))) !== false;
  }
}
