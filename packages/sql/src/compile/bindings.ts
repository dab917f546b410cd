import type { DialectName } from '../dialects/dialect.js';
import type { Binding, Command } from './compiled-statement.js';

/** No printed literal or name holds a NUL, so text between two of them is always a marker. */
const MARK = '\0';

const NUMBERED: Partial<Record<DialectName, string>> = { postgres: '$', oracle: ':', mssql: '@p' };

/**
 * Stands a marker in for each parameter, so that a translation can repeat, reorder or drop it. `command` turns the
 * remaining markers into placeholders.
 */
export class Bindings {
  readonly #dialect: DialectName;
  readonly #bindings: Binding[] = [];
  readonly #markers = new Map<string, string>();

  constructor(
    dialect: DialectName,
    /** How many parameters the statement has. */
    readonly parameterCount: number,
  ) {
    this.#dialect = dialect;
  }

  /** Equal bindings share a marker, unless their `use` differs: PostgreSQL gives each placeholder one type. */
  marker(binding: Binding, use = ''): string {
    const key = `${binding.parameter} ${binding.only ?? ''} ${use} ${binding.as ?? ''}`;
    let marker = this.#markers.get(key);
    if (marker === undefined) this.#markers.set(key, (marker = MARK + (this.#bindings.push(binding) - 1) + MARK));
    return marker;
  }

  command(text: string): Command {
    if (this.#bindings.length === 0) return { sql: text, bindings: [] };
    const pieces = text.split(MARK);
    const prefix = NUMBERED[this.#dialect];
    const reuses = this.#dialect === 'postgres';
    const expands = !reuses && this.#dialect !== 'sqlite';
    const numbers = new Map<Binding, number>();
    const bindings: Binding[] = [];
    let sql = pieces[0]!;
    for (let at = 1; at < pieces.length; at += 2) {
      const binding = this.#bindings[Number(pieces[at])]!;
      const number = numbers.get(binding) ?? bindings.push(binding);
      if (reuses) numbers.set(binding, number);
      sql += (prefix ? prefix + number : '?') + pieces[at + 1]!;
    }
    if (!expands || !bindings.some((binding) => binding.list)) return { sql, bindings };
    return { sql, bindings, parts: pieces.filter((_, at) => at % 2 === 0) };
  }
}

export function isMarker(sql: string): boolean {
  return sql.startsWith(MARK) && sql.indexOf(MARK, 1) === sql.length - 1;
}

export function placeholder(dialect: DialectName, number: number): string {
  const prefix = NUMBERED[dialect];
  return prefix ? prefix + number : '?';
}
