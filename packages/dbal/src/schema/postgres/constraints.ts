import { readNote, type ForeignKey, type Key, type ReferentialAction } from '@unstale/sql';
import { keysOf } from '../keys.js';
import type { ConstraintRow, IndexRow } from './catalogue.js';

const ACTIONS: Readonly<Record<string, ReferentialAction>> = {
  a: 'NO ACTION',
  r: 'RESTRICT',
  c: 'CASCADE',
  n: 'SET NULL',
  d: 'SET DEFAULT',
};

/** Gives the names of a list of column numbers. */
export type ColumnNames = (numbers: readonly string[]) => string[];

export function numbersIn(list: string | null): string[] {
  return list ? list.split(' ') : [];
}

export function readKeys(rows: readonly IndexRow[], names: ColumnNames): Key[] {
  return keysOf(
    rows.map(({ name, primary, unique, partial, constraint, parts, flags, used, caseless, comment }) => {
      const note = readNote(comment);
      // Only the key's own parts have flags; included columns follow them.
      const descending = numbersIn(flags).map((flag) => Number(flag) % 2 === 1);
      // Each expression of ours uses one column.
      const behind = note.key === undefined ? [] : [...new Set(numbersIn(used))];
      const numbers = numbersIn(parts).slice(0, descending.length);
      const columns = names(numbers.map((number) => (number === '0' ? (behind.shift() ?? '0') : number)));
      const special = partial === 1 || columns.length < numbers.length;
      return {
        name,
        label: primary ? 'PRIMARY' : name,
        note,
        unique: unique === 1,
        constraint: constraint === 1,
        special,
        ignoresCase: caseless === 1,
        columns,
        descending,
      };
    }),
  );
}

export function foreignKeyOf(row: ConstraintRow, names: ColumnNames): ForeignKey {
  return {
    name: row.name,
    columns: names(numbersIn(row.parts)),
    referencedTable: row.parent!,
    referencedColumns: JSON.parse(row.referenced!) as string[],
    onDelete: ACTIONS[row.on_delete]!,
    onUpdate: ACTIONS[row.on_update]!,
  };
}
