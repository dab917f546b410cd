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
  /** `true` or 1 prints failed statements to standard error, 2 prints all of them. */
  debugOutput: boolean | number = false;
  store_lastBuiltQuery = false;
  /** Kept while `store_lastBuiltQuery` or `debugOutput` is on. */
  debug_lastBuiltQuery = '';

  SELECTquery(...select: SelectArguments): string {
    return this.#built(selectSql(...select));
  }

  SELECTsubquery(fields: string, from: string, where?: Clause): string {
    return this.#built(selectSql(fields, from, where));
  }

  /** Joins `local` and `foreign` through `mm`. If they are one table, the foreign side is `<table>_join`. */
  SELECT_mm_query(...select: MmArguments): string {
    return this.#built(mmSql(...select));
  }

  /** `null` if there are no values. */
  INSERTquery(...insert: InsertArguments): string | null {
    return this.#built(insertSql(asLiteral, ...insert));
  }

  /** `null` if there are no rows. */
  INSERTmultipleRows(...insert: InsertManyArguments): string | null {
    return this.#built(insertManySql(asLiteral, ...insert));
  }

  UPDATEquery(...update: UpdateArguments): string {
    return this.#built(updateSql(asLiteral, ...update));
  }

  DELETEquery(table: string, where: string): string {
    return this.#built(deleteSql(table, where));
  }

  TRUNCATEquery(table: string): string {
    return this.#built(`TRUNCATE TABLE ${table}`);
  }

  #built<Sql extends string | null>(sql: Sql): Sql {
    if (sql !== null && (this.debugOutput || this.store_lastBuiltQuery)) this.debug_lastBuiltQuery = sql;
    return sql;
  }
}
