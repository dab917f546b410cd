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

/** Builds a statement and runs it. A SQL error gives `false` or `null`; only a wrong argument rejects. */
export class ExecFunctions extends SqlFunctions {
  async exec_SELECTquery(...select: SelectArguments): Promise<Typo3Result | false> {
    return this.#select(this.SELECTquery(...select));
  }

  async exec_SELECT_queryArray(parts: QueryParts): Promise<Typo3Result | false> {
    return this.#select(this.SELECTquery(...argumentsOf(parts)));
  }

  /** The where clause may start with `AND` or not. */
  async exec_SELECT_mm_query(...select: MmArguments): Promise<Typo3Result | false> {
    return this.#select(this.SELECT_mm_query(...select));
  }

  /** The rows, or with `uidIndexField` an object of them by that field. `null` on failure. */
  exec_SELECTgetRows(...select: [...SelectArguments, uidIndexField?: '']): Promise<Row[] | null>;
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

  /** `false` if there is no row, `null` on failure. */
  exec_SELECTgetSingleRow(...select: [...SingleRowSelect, numIndex?: false]): Promise<Row | false | null>;
  exec_SELECTgetSingleRow(...select: [...Required<SingleRowSelect>, numIndex: true]): Promise<unknown[] | false | null>;
  async exec_SELECTgetSingleRow(...select: [...SingleRowSelect, numIndex?: boolean]) {
    const [fields, from, where, groupBy, orderBy, numIndex] = select;
    const result = await this.#select(this.SELECTquery(fields, from, where, groupBy, orderBy, 1));
    if (!result) return null;
    return numIndex ? result.nextList() : result.nextRow();
  }

  async exec_SELECTcountRows(field: string, table: string, where: Clause = '1=1'): Promise<number | false> {
    const result = await this.#select(this.SELECTquery(`COUNT(${field})`, table, where));
    return result && Number((result.nextList() || [0])[0]);
  }

  async exec_INSERTquery(...insert: InsertArguments): Promise<boolean> {
    return this.#write(this.INSERTquery(...insert), (write) => insertSql(write, ...insert));
  }

  async exec_INSERTmultipleRows(...insert: InsertManyArguments): Promise<boolean> {
    return this.#write(this.INSERTmultipleRows(...insert), (write) => insertManySql(write, ...insert));
  }

  async exec_UPDATEquery(...update: UpdateArguments): Promise<boolean> {
    return this.#write(this.UPDATEquery(...update), (write) => updateSql(write, ...update));
  }

  async exec_DELETEquery(table: string, where: string): Promise<boolean> {
    return (await this.run(this.DELETEquery(table, where))) !== false;
  }

  async exec_TRUNCATEquery(table: string): Promise<boolean> {
    return (await this.run(this.TRUNCATEquery(table))) !== false;
  }

  /** Always a statement: faulty SQL shows when it is executed. The compiled form is kept in the `dbal` cache. */
  prepare_SELECTquery(...select: [...SelectArguments, params?: Parameters]): Typo3Statement {
    const [fields, from, where, groupBy, orderBy, limit, params] = select;
    const sql = this.SELECTquery(fields, from, where, groupBy, orderBy, limit);
    return wrapStatement(this.db.prepare(sql), sql, this.status).bindValues(params ?? []);
  }

  prepare_SELECTqueryArray(parts: QueryParts, params?: Parameters): Typo3Statement {
    return this.prepare_SELECTquery(...argumentsOf(parts), params);
  }

  #select(sql: string): Promise<BufferedResult | false> {
    return this.run(sql) as Promise<BufferedResult | false>;
  }

  /** Binds the values, as the text that the builder quotes, so that one compiled statement serves every row. */
  async #write(literalSql: string | null, build: (write: ValueWriter) => string | null): Promise<boolean> {
    const values: unknown[] = [];
    const sql = build((value) => {
      values.push(value instanceof Uint8Array ? value : value == null ? null : textOf(value));
      return '?';
    });
    return (await (values.length > MAX_BOUND_VALUES ? this.run(literalSql) : this.run(sql, values))) !== false;
  }
}
