import { LRUCache } from 'lru-cache';
import type { DriverResult } from '../driver.js';

/** "Illegal mix of collations", for two operands, three, and more. The last names no collation. */
const ILLEGAL_MIX = [1267, 1270, 1271];
const MAX_CHARACTERS = 2 ** 20;

interface Sender {
  /** Sends a statement without keeping it prepared. */
  send(sql: string, values: readonly unknown[]): Promise<DriverResult>;
  /** Prepares a statement without running it. */
  describe(sql: string): Promise<unknown>;
}

export function isIllegalMix(error: unknown): error is Error {
  return ILLEGAL_MIX.includes((error as { errno?: number }).errno ?? 0);
}

/**
 * `CAST(id AS CHAR)` has the connection's collation, and the server refuses to compare it with a column of another. Such
 * a statement runs with the column's collation as the connection's. Every other statement keeps its meaning.
 */
export class CollationRetry {
  /** By SQL: the collation that it needs, and the one to go back to. */
  readonly #known = new LRUCache<string, { needed: string; usual: string }>({
    maxSize: MAX_CHARACTERS,
    sizeCalculation: (_, sql) => sql.length,
  });

  constructor(private readonly sender: Sender) {}

  /** `undefined` unless the statement is known to need another collation. */
  runIfKnown(sql: string, values: readonly unknown[]): Promise<DriverResult> | undefined {
    const known = this.#known.size > 0 ? this.#known.get(sql) : undefined;
    return known && this.#runWith(known.needed, known.usual, sql, values);
  }

  async retry(error: Error, sql: string, values: readonly unknown[]): Promise<DriverResult> {
    // A statement that cannot even be prepared has not begun to run, so it is safe to send again.
    if (!(await this.sender.describe(sql).then(() => false, isIllegalMix))) throw error;
    const { rows } = await this.sender.send('SELECT @@collation_connection, @@collation_database', []);
    const [usual, ofDatabase] = rows[0] as [string, string];
    const candidates = [...(error.message.match(/(?<=\()\w+(?=,)/g) ?? []), ofDatabase];
    const needed = candidates.find((name) => name !== usual && name.startsWith('utf8mb4_'));
    if (!needed) throw error;
    const result = await this.#runWith(needed, usual, sql, values);
    this.#known.set(sql, { needed, usual });
    return result;
  }

  forget(): void {
    this.#known.clear();
  }

  async #runWith(needed: string, usual: string, sql: string, values: readonly unknown[]): Promise<DriverResult> {
    const use = (collation: string) => this.sender.send(`SET collation_connection = '${collation}'`, []);
    await use(needed);
    try {
      return await this.sender.send(sql, values);
    } catch (error) {
      this.#known.delete(sql);
      throw error;
    } finally {
      // This fails only if the connection is lost, and then nobody uses it again.
      await use(usual).catch(() => {});
    }
  }
}
