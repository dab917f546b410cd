import { collationOf } from '../../collation/collations.js';
import { textIndexKey } from '../../collation/index-key.js';
import { sameName } from '../../mapping/names.js';
import type { Note } from '../notes.js';
import { isAutoIncrement, isFolded, valueTypeOfColumn } from '../plan/column-changes.js';
import { columnsOf, isUnique, type PlannedKey } from '../plan/key-changes.js';
import { quoteName, quoteNames } from '../plan/names.js';
import type { TableChange } from '../plan/table-change.js';
import { noteComment } from './columns.js';

/** SQLite auto-increments only a one-column primary key, so an AUTO_INCREMENT column always becomes that key. */
export function nativePrimaryKey({ columns, keys }: TableChange): string[] | undefined {
  const counter = columns.all.find(isAutoIncrement);
  const primary = keys.all.find(({ kind }) => kind === 'primary');
  return counter ? [counter.name] : primary && columnsOf(primary);
}

export function createIndexes(key: PlannedKey, change: TableChange, nameFor: (key: string) => string): string[] {
  const create = (note: Note, unique: boolean, parts: string, filter = '') =>
    `CREATE ${unique ? 'UNIQUE ' : ''}INDEX ${quoteName(nameFor(note.support ? `${key.name}_plain` : key.name))} ` +
    `${noteComment({ key: key.name, ...note })} ON ${quoteName(change.table.name)} (${parts})${filter}`;
  const plain = quoteNames(columnsOf(key));
  // This kind of index is not supported, so an empty one stands in. It keeps the name for DROP INDEX and for the
  // schema.
  if (key.kind === 'fulltext' || key.kind === 'spatial') return [create({}, false, plain, ' WHERE 0')];

  const unique = isUnique(key);
  const typeOf = (column: string) => valueTypeOfColumn(change.columns.get(column));
  const folds = (column: string) => isFolded(typeOf(column));
  const folded = columnsOf(key).some(folds);
  const lengths =
    unique && key.parts.some(({ length }) => length) ? key.parts.map(({ length }) => length ?? 0) : undefined;
  const native = nativePrimaryKey(change);
  const isNative =
    key.kind === 'primary' &&
    native?.length === key.parts.length &&
    columnsOf(key).every((name, at) => sameName(name, native[at]));
  if (isNative && !folded && !lengths) return [];

  const parts = (cut: boolean) =>
    key.parts
      .map(({ column, length, descending }) => {
        const value = cut && length ? `substr(${quoteName(column)}, 1, ${length})` : quoteName(column);
        return (
          (folds(column) ? textIndexKey('sqlite', collationOf(typeOf(column)), value) : value) +
          (descending ? ' DESC' : '')
        );
      })
      .join(', ');
  return [
    create({ folded, lengths }, unique, parts(false)),
    ...(lengths ? [create({ support: true }, true, parts(true))] : []),
    // A foreign key can only point at a unique index of plain columns.
    ...(unique && folded && !isNative ? [create({ support: true }, true, plain)] : []),
  ];
}
