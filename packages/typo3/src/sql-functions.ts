import { DatabaseError, FETCH_NUM, type Queryable, type Row } from '@unstale/dbal';
import { QueryBuilders } from './query-builders.js';
import { BufferedResult, type Typo3Result } from './result.js';
import { type Status, StatusTracker } from './status.js';

type Handle = Typo3Result | boolean | null | undefined;

/** Runs SQL text and reads its result. Given a failed or freed result, the readers return `false`. */
export class SqlFunctions extends QueryBuilders {
  /** The last statement's status, for `sql_error()` and its siblings. */
  protected readonly status = new StatusTracker((sql, status) => this.#debug(sql, status));

  constructor(
    /** The database or transaction that runs the statements. */
    protected readonly db: Queryable,
  ) {
    super();
  }

  /** Runs any statement. Resolves to a result if it gives rows, otherwise to `true`, and to `false` on failure. */
  sql_query(sql: string): Promise<Typo3Result | boolean> {
    return this.run(sql);
  }

  /** The same as `sql_query`. */
  admin_query(sql: string): Promise<Typo3Result | boolean> {
    return this.run(sql);
  }

  /** The last statement's error message; empty after a success. */
  sql_error(): string {
    return this.status.last.error;
  }

  /** MySQL's number for the last statement's error, on every engine; 0 after a success. */
  sql_errno(): number {
    return this.status.last.errno;
  }

  /** The first AUTO_INCREMENT id that the last statement generated, or 0. */
  sql_insert_id(): number | bigint {
    return this.status.last.insertId;
  }

  /** The rows that the last statement matched or returned; -1 after a failure. */
  sql_affected_rows(): number {
    return this.status.last.affectedRows;
  }

  /** The number of rows in a result, or `false` if the query failed or the result was freed. */
  sql_num_rows(result: Handle): number | false {
    return BufferedResult.open(result)?.num_rows ?? false;
  }

  /** The next row as an object, or `false` after the last, and for a failed or freed result. */
  sql_fetch_assoc(result: Handle): Row | false {
    return BufferedResult.open(result)?.nextRow() ?? false;
  }

  /** The next row as an array, or `false` after the last, and for a failed or freed result. */
  sql_fetch_row(result: Handle): unknown[] | false {
    return BufferedResult.open(result)?.nextList() ?? false;
  }

  /** Moves to a row, counted from 0, so that it is fetched next. Returns `false` if there is no such row. */
  sql_data_seek(result: Handle, rowNumber: number): boolean {
    return BufferedResult.open(result)?.seek(rowNumber) ?? false;
  }

  /** Drops a result's rows. Returns `false` for a failed result, or one that was already freed. */
  sql_free_result(result: Handle): boolean {
    return BufferedResult.open(result)?.free() ?? false;
  }

  /** MySQL's name for the type of the column at `position`, from 0. */
  sql_field_type(result: Handle, position: number): string | false {
    return BufferedResult.open(result)?.columns[position]?.type ?? false;
  }

  /** Whether the database answers. */
  async isConnected(): Promise<boolean> {
    return (await this.run('SELECT 1')) !== false;
  }

  /** The same as `isConnected`. The credentials are ignored, because the database's URL holds them. */
  sql_pconnect(..._credentials: unknown[]): Promise<boolean> {
    return this.isConnected();
  }

  /** The same as `isConnected`. The name is ignored, because the database's URL holds it. */
  sql_select_db(_name?: string): Promise<boolean> {
    return this.isConnected();
  }

  /** Runs a statement and records its status. Resolves like `sql_query`. */
  protected run(sql: string | null, values?: readonly unknown[]): Promise<BufferedResult | boolean> {
    return this.status.record<BufferedResult | true>(sql ?? '', async () => {
      if (!sql) throw new DatabaseError('SQL_SYNTAX', 'The query was empty. Pass values or SQL.', undefined, 1065);
      const statement = this.db.prepare(sql);
      await statement.execute(values);
      const columns = statement.columns();
      const value = columns.length === 0 || new BufferedResult(columns, statement.fetchAll(FETCH_NUM));
      return { value, affectedRows: statement.rowCount(), insertId: statement.insertId() };
    });
  }

  #debug(sql: string, { error, errno }: Status): void {
    if (error && this.debugOutput) console.error(`SQL error ${errno}: ${error}\nin: ${sql}`);
    else if (this.debugOutput === 2) console.error(sql);
  }
}
