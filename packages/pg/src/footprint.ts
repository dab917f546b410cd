import type { Column, ColumnValue, Condition, Operand, Table, TableRead, TableWrite } from '@unstale/sql';
import type * as facts from './sql/facts.js';
import { slotOf } from './values.js';

/** The column types for which a cast cannot change a value that gives a key. */
const SAME_VALUE: readonly [cast: RegExp, column: RegExp][] = [
  [/^int[248]$/, /^(smallint|integer|bigint)$/],
  [/^uuid$/, /^uuid$/],
  [/^(text|varchar)$/, /^(text|character varying)/],
];

export const SYSTEM_COLUMNS = new Set(['ctid', 'xmin', 'xmax', 'cmin', 'cmax', 'tableoid']);

export function columnOf(table: Table, name: string): Column | undefined {
  return table.columns.find((column) => column.name === name);
}

/** Joins a text's facts with the schema. A name counts for every table that it could belong to. */
export class FootprintBuilder {
  constructor(
    private readonly facts: facts.Facts,
    private readonly literalCount: number,
  ) {}

  read(use: facts.TableUse, table: Table): TableRead {
    const qualified = [...(this.facts.columns.get(use.alias) ?? [])];
    const bare = [...(this.facts.columns.get('') ?? [])];
    const usesRow = bare.includes(use.alias) || qualified.some((name) => !columnOf(table, name));
    const columns = [...qualified, ...bare.filter((name) => columnOf(table, name))];
    return {
      table: table.name,
      columns: use.usesEveryColumn || usesRow ? 'all' : columns,
      where: this.#where(use, table),
    };
  }

  write({ table: use, event, columns, rows, onConflict }: facts.TableWrite, table: Table): TableWrite {
    const where = this.#where(use, table);
    if (event === 'delete') return { kind: 'delete', table: table.name, where };
    // dbal may list the columns in another order than the server has them.
    const names = columns ?? (table.reordered ? undefined : table.columns.map(({ name }) => name));
    const values = names && rows?.map((row) => this.#row(table, names, row));
    const update = onConflict && this.#row(table, onConflict.columns, onConflict.rows[0]!);
    if (event === 'insert') return { kind: 'insert', table: table.name, rows: values, onConflict: update };
    return values ? { kind: 'update', table: table.name, where, set: values[0]! } : { kind: 'any', table: table.name };
  }

  #row(table: Table, names: readonly string[], row: readonly (facts.ValueSource | undefined)[]): ColumnValue[] {
    // A list with a star in it has fewer members than values, so every column is named.
    return names.map((column, at) => {
      const source = row[at];
      // A parameter takes its type from its first use, and may be converted for the next.
      const isShared = source?.from === 'parameter' && this.facts.parameterUses[source.index]! > 1;
      return { column, value: source && !isShared ? this.#operand(source, columnOf(table, column)) : undefined };
    });
  }

  #where({ conditions, renamed }: facts.TableUse, table: Table): Condition[] {
    return (renamed ? [] : conditions).flatMap(({ column, values: sources }) => {
      const values = sources.map((source) => this.#operand(source, columnOf(table, column)));
      return columnOf(table, column) && values.every((value) => value !== undefined) ? [{ column, values }] : [];
    });
  }

  #operand(source: facts.ValueSource, column: Column | undefined): Operand | undefined {
    const { cast } = source;
    const keepsValue = !cast || SAME_VALUE.some(([to, type]) => to.test(cast) && type.test(column?.nativeType ?? ''));
    return column && keepsValue ? { parameter: slotOf(source, this.literalCount) } : undefined;
  }
}
