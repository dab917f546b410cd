import type { Key, Note } from '@unstale/sql';
import { grouped, inKeyOrder } from './rows.js';

export interface StoredIndex {
  /** Absent for SQLite's rowid, which is a primary key without an index. */
  readonly name: string | undefined;
  /** What the key is called if there is no note. */
  readonly label: string;
  readonly note: Note;
  readonly unique: boolean;
  readonly constraint: boolean;
  readonly special: boolean;
  readonly ignoresCase?: boolean;
  readonly columns: readonly string[];
  readonly descending: readonly boolean[];
}

/** One of MySQL's keys may take several indexes. Their notes say which belong together. */
export function keysOf(indexes: readonly StoredIndex[]): Key[] {
  const keys = grouped(indexes, ({ note, label }) => note.key ?? label).all.map((group): Key => {
    const main = group.find(({ note }) => note.key !== undefined && !note.support) ?? group[0]!;
    const { note, columns, descending, special } = main;
    const name = note.key ?? main.label;
    return {
      name,
      kind: name === 'PRIMARY' ? 'primary' : (main.unique || note.unique) && !special ? 'unique' : 'index',
      columns,
      ...(note.folded && { folded: true }),
      ...(main.ignoresCase && !note.folded && !special && { ignoresCase: true }),
      ...(note.lengths && { lengths: note.lengths }),
      ...(descending.includes(true) && { descending }),
      ...(special && { special }),
      storedAs: group.flatMap(({ name, constraint }) => (name === undefined ? [] : { name, constraint })),
    };
  });
  return inKeyOrder(keys);
}
