import { type MaybePromise, messageOf } from '@unstale/core';
import type { QueryOptions } from '../api/database.js';
import {
  FETCH_ASSOC,
  FETCH_NUM,
  type FetchMode,
  PARAM_AUTOTYPE,
  type ParameterType,
  type PreparedStatement,
} from '../api/prepared-statement.js';
import type { ColumnInfo, Parameters } from '../api/values.js';
import { errnoOf, invalidArgument, InvalidationError } from '../errors.js';
import { toObject } from '../rows/objects.js';
import { entriesOf, isPlain } from '../statements/arguments.js';
import { type Outcome, rowCountOf, toWriteResult } from '../statements/outcome.js';
import { Bindings } from './bindings.js';

type Run = (params: unknown, options: QueryOptions | undefined) => MaybePromise<Outcome>;

const NO_RESULT: Outcome = { columns: [], rows: [] };

export class Prepared<Result> implements PreparedStatement<Result> {
  readonly #run: Run;
  #bindings: Bindings | undefined;
  #mode: FetchMode = FETCH_ASSOC;
  #outcome = NO_RESULT;
  #position = 0;
  #failure: [code: number, message: string] | undefined;

  constructor(run: Run) {
    this.#run = run;
  }

  bindValue(parameter: number | string, value: unknown, type: ParameterType = PARAM_AUTOTYPE): this {
    (this.#bindings ??= new Bindings()).bind(parameter, value, type);
    return this;
  }

  bindValues(values: Parameters): this {
    if (Array.isArray(values)) values.forEach((value, at) => this.bindValue(at + 1, value));
    else for (const [name, value] of entriesOf(values)) this.bindValue(name, value);
    return this;
  }

  async execute(params?: Parameters, options?: QueryOptions): Promise<true> {
    const bindings = this.#bindings;
    // Taken at once, so that values bound for the next run are not lost when this one ends.
    this.#bindings = undefined;
    this.free();
    try {
      const outcome = this.#run(bindings && isEmpty(params) ? bindings.toParameters() : params, options);
      this.#outcome = outcome instanceof Promise ? await outcome : outcome;
      this.#position = 0;
      this.#failure = undefined;
      return true;
    } catch (error) {
      this.#failure = [errnoOf(error), messageOf(error)];
      if (!(error instanceof InvalidationError)) {
        this.#bindings ??= bindings;
        throw error;
      }
      this.#outcome = error.result as Outcome;
      throw new InvalidationError(toWriteResult(this.#outcome), error.cause);
    }
  }

  fetch(mode: typeof FETCH_NUM): unknown[] | false;
  fetch(mode?: FetchMode | 0): Result | false;
  fetch(mode: FetchMode | 0 = 0): unknown {
    const chosen = mode === 0 ? this.#mode : checkMode(mode);
    const values = this.#outcome.rows[this.#position];
    if (!values) return false;
    this.#position++;
    return chosen === FETCH_NUM ? values.slice() : toObject(this.#outcome.columns, values);
  }

  fetchAll(mode: typeof FETCH_NUM): unknown[][];
  fetchAll(mode?: FetchMode | 0): Result[];
  fetchAll(mode: FetchMode | 0 = 0): unknown[] {
    const rows = [];
    for (let row; (row = this.fetch(mode));) rows.push(row);
    return rows;
  }

  seek(rowNumber: number): boolean {
    if (!Number.isInteger(rowNumber) || !this.#outcome.rows[rowNumber]) return false;
    this.#position = rowNumber;
    return true;
  }

  rowCount(): number {
    return rowCountOf(this.#outcome);
  }

  columns(): ColumnInfo[] {
    return this.#outcome.columns.map(({ name, type }) => ({ name, type }));
  }

  insertId(): number | bigint {
    return this.#outcome.insertId ?? 0;
  }

  setFetchMode(mode: FetchMode): void {
    this.#mode = checkMode(mode);
  }

  errorCode(): number {
    return this.#failure?.[0] ?? 0;
  }

  errorInfo(): [code: number, message: string] {
    return this.#failure ? [...this.#failure] : [0, ''];
  }

  free(): void {
    this.#outcome = NO_RESULT;
  }
}

function isEmpty(params: unknown): boolean {
  return params == null || ((Array.isArray(params) || isPlain(params)) && Object.keys(params).length === 0);
}

function checkMode(mode: unknown): FetchMode {
  if (mode === FETCH_ASSOC || mode === FETCH_NUM) return mode;
  throw invalidArgument('The fetch mode must be FETCH_ASSOC or FETCH_NUM.');
}
