import { firstList, noteIn, readNote, sameName, tokenize } from '@unstale/sql';
import type { ForeignKey, Key, ReferentialAction, StoredTable, Table } from '@unstale/sql';
import { keysOf, type StoredIndex } from '../keys.js';
import { grouped } from '../rows.js';

export interface IndexRow {
  owner: string;
  index: string;
  unique: number;
  origin: 'c' | 'u' | 'pk';
  partial: number;
  column: string | null;
  desc: number;
  coll: string;
}

export interface ForeignKeyRow {
  owner: string;
  id: number;
  table: string;
  from: string;
  to: string | null;
  on_update: ReferentialAction;
  on_delete: ReferentialAction;
}

export function readKeys(
  rows: IndexRow[],
  rowid: string | undefined,
  stored: StoredTable | undefined,
  sqlOf: (name: string) => string,
): Key[] {
  const labels = new Set<string>();
  const indexes = grouped(rows, ({ index }) => index).all.map((parts): StoredIndex => {
    const { index: name, origin, unique, partial } = parts[0]!;
    const tokens = origin === 'c' ? tokenize(sqlOf(name)) : [];
    const note = readNote(noteIn(tokens));
    // In an expression of ours, the column is the only quoted name.
    const terms = note.folded || note.support ? firstList(tokens).items : [];
    const columns = parts.flatMap(
      ({ column }, at) => column ?? terms[at]?.find(({ text }) => text.startsWith('"'))?.name ?? [],
    );
    let label = origin === 'pk' ? 'PRIMARY' : name;
    if (origin === 'u') {
      const written = stored?.constraints.find(
        (other) => other.kind === 'UNIQUE' && sameName(other.columns.join(), columns.join()),
      );
      label = written?.name ?? (labels.has(columns[0]!) ? columns.join('_') : columns[0]!);
      labels.add(label);
    }
    const special = partial === 1 || columns.length < parts.length;
    return {
      name,
      label,
      note,
      unique: unique === 1,
      constraint: origin !== 'c',
      special,
      columns,
      descending: parts.map(({ desc }) => desc === 1),
      ignoresCase: sameName(parts[0]!.coll, 'NOCASE'),
    };
  });
  const counter = {
    name: undefined,
    label: 'PRIMARY',
    note: {},
    unique: true,
    constraint: true,
    special: false,
    descending: [],
  };
  return keysOf(rowid === undefined || stored?.note.keyless ? indexes : [{ ...counter, columns: [rowid] }, ...indexes]);
}

/** In the order of the definition, which SQLite numbers backwards. */
export function readForeignKeys(
  rows: ForeignKeyRow[],
  stored: StoredTable | undefined,
  primaryKeyOf: (table: string) => string[],
): ForeignKey[] {
  const written = stored?.constraints.filter(({ kind }) => kind === 'FOREIGN') ?? [];
  return grouped(rows, ({ id }) => id)
    .all.sort((a, b) => b[0]!.id - a[0]!.id)
    .map((parts, at) => {
      const { owner, table, to, on_delete: onDelete, on_update: onUpdate } = parts[0]!;
      return {
        name: written[at]?.name ?? `${owner}_ibfk_${at + 1}`,
        columns: parts.map(({ from }) => from),
        referencedTable: table,
        referencedColumns: to === null ? primaryKeyOf(table) : parts.map(({ to }) => to!),
        onDelete,
        onUpdate,
      };
    });
}

export function readChecks({ constraints }: StoredTable): Table['checks'] {
  return constraints
    .filter(({ kind }) => kind === 'CHECK')
    .map(({ name, columns }, at) => ({ name: name ?? `CONSTRAINT_${at + 1}`, columns }));
}
