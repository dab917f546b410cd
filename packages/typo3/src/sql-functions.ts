import { DatabaseError, FETCH_NUM, type Queryable, type Row } from '@unstale/dbal';
import { QueryBuilders } from './query-builders.js';
import { BufferedResult, type Typo3Result } from './result.js';
import { type Status, StatusKeeper } from './status.js';

type Handle = Typo3Result | boolean | null | undefined;

/** Runs SQL text and reads its result. Given a failed or freed result, the readers return `false`. */
export class SqlFunctions extends QueryBuilders {
  protected readonly status = new StatusKeeper((sql, status) => this.#debug(sql, status));

  constructor(protected readonly db: Queryable) {
    super();
  }

  /** A result for a statement that gives rows, `true` for any other, `false` on failure. */
  sql_query(sql: string): Promise<Typo3Result | boolean> {
    return this.run(sql);
  }

  admin_query(sql: string): Promise<Typo3Result | boolean> {
    return this.run(sql);
  }

  /** Empty after a success. */
  sql_error(): string {
    return this.status.last.error;
  }

  /** MySQL's number, on every engine; 0 after a success. */
  sql_errno(): number {
    return this.status.last.errno;
  }

  sql_insert_id(): number | bigint {
    return this.status.last.insertId;
  }

  /** The rows that the last statement matched or returned; -1 after a failure. */
  sql_affected_rows(): number {
    return this.status.last.affectedRows;
  }

  sql_num_rows(result: Handle): number | false {
    return BufferedResult.open(result)?.num_rows ?? false;
  }

  sql_fetch_assoc(result: Handle): Row | false {
    return BufferedResult.open(result)?.nextRow() ?? false;
  }

  sql_fetch_row(result: Handle): unknown[] | false {
    return BufferedResult.open(result)?.nextList() ?? false;
  }

  sql_data_seek(result: Handle, rowNumber: number): boolean {
    return BufferedResult.open(result)?.seek(rowNumber) ?? false;
  }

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

  /** The URL has chosen the server and the database, so this only checks them. */
  sql_pconnect(..._credentials: unknown[]): Promise<boolean> {
    return this.isConnected();
  }

  /** The URL has chosen the server and the database, so this only checks them. */
  sql_select_db(_name?: string): Promise<boolean> {
    return this.isConnected();
  }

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
