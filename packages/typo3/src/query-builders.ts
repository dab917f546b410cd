import { QuotingHelpers } from './quoting-helpers.js';
import { type Clause, type MmArguments, mmSql, type SelectArguments, selectSql } from './sql/select.js';
import {
  asLiteral,
  deleteSql,
  type InsertArguments,
  type InsertManyArguments,
  insertManySql,
  insertSql,
  type UpdateArguments,
  updateSql,
} from './sql/writes.js';

/** SQL text in MySQL's syntax. Values in insert and update maps are quoted; everything else goes in as it is. */
export class QueryBuilders extends QuotingHelpers {
  /** `true` or 1 prints failed statements to standard error, and 2 prints all of them. Default: false. */
  debugOutput: boolean | number = false;
  /** Whether to keep the last statement that was built in `debug_lastBuiltQuery`. Default: false. */
  store_lastBuiltQuery = false;
  /** The last statement that was built while `store_lastBuiltQuery` or `debugOutput` was on. */
  debug_lastBuiltQuery = '';

  /** Builds a SELECT. Nothing is quoted, so pass user input through `fullQuoteStr`. Empty clauses are left out. */
  SELECTquery(...select: SelectArguments): string {
    return this.#built(selectSql(...select));
  }

  /** Builds a SELECT for use inside another statement, without parentheses around it. */
  SELECTsubquery(fields: string, from: string, where?: Clause): string {
    return this.#built(selectSql(fields, from, where));
  }

  /**
   * Builds a SELECT that joins `local` and `foreign` through the table `mm`. If they are one table, the foreign side is
   * named `<table>_join`. `where` may start with `AND`.
   */
  SELECT_mm_query(...select: MmArguments): string {
    return this.#built(mmSql(...select));
  }

  /** Builds an INSERT of one row, quoting each value that `noQuote` does not name. `null` if there are no values. */
  INSERTquery(...insert: InsertArguments): string | null {
    return this.#built(insertSql(asLiteral, ...insert));
  }

  /** Builds an INSERT of several rows, quoting each value that `noQuote` does not name. `null` if there are no rows. */
  INSERTmultipleRows(...insert: InsertManyArguments): string | null {
    return this.#built(insertManySql(asLiteral, ...insert));
  }

  /**
   * Builds an UPDATE, quoting each value that `noQuote` does not name. A `where` of `''` means every row.
   *
   * @throws `INVALID_ARGUMENT` if `where` is not a string.
   */
  UPDATEquery(...update: UpdateArguments): string {
    return this.#built(updateSql(asLiteral, ...update));
  }

  /**
   * Builds a DELETE. A `where` of `''` means every row.
   *
   * @throws `INVALID_ARGUMENT` if `where` is not a string.
   */
  DELETEquery(table: string, where: string): string {
    return this.#built(deleteSql(table, where));
  }

  /** Builds a TRUNCATE TABLE statement. */
  TRUNCATEquery(table: string): string {
    return this.#built(`TRUNCATE TABLE ${table}`);
  }

  #built<Sql extends string | null>(sql: Sql): Sql {
    if (sql !== null && (this.debugOutput || this.store_lastBuiltQuery)) this.debug_lastBuiltQuery = sql;
    return sql;
  }
}
