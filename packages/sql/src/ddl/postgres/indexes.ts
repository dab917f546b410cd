import type { Collation } from '../../collation/collation.js';
import { collationOf } from '../../collation/collations.js';
import { textIndexKey, trimmedFor } from '../../collation/index-key.js';
import { postgresCompactFold } from '../../collation/postgres-fold.js';
import type { KeyPart } from '../../syntax/ddl.js';
import { commonText } from '../../types/value-type.js';
import type { Note } from '../notes.js';
import { columnTypeOf, isFolded, isNullable, valueTypeOfColumn } from '../plan/column-changes.js';
import { columnsOf, isUnique, type PlannedKey } from '../plan/key-changes.js';
import { quoteName, quoteNames } from '../plan/names.js';
import type { TableChange } from '../plan/table-change.js';
import { commentOn } from './columns.js';

/** Characters that always fit a B-tree entry, which holds about 2,700 bytes. */
const ALWAYS_FITS = 600;

/**
 * PostgreSQL has room for one folding expression in an index. So the index that serves queries folds its first text
 * part only, and a unique key with more is enforced by a second index that folds them all as one text.
 */
export function createIndexes(key: PlannedKey, change: TableChange, nameFor: (key: string) => string): string[] {
  const create = (note: Note, unique: boolean, body: string, suffix = ''): string[] => {
    const name = quoteName(nameFor(key.name + suffix));
    return [
      `CREATE ${unique ? 'UNIQUE ' : ''}INDEX ${name} ON ${quoteName(change.table.name)} ${body}`,
      commentOn(`INDEX ${name}`, { key: key.name, ...note }),
    ];
  };
  const plain = `(${quoteNames(columnsOf(key))})`;
  // This kind of index is not supported, so an empty one stands in. It keeps the name for DROP INDEX and for the
  // schema.
  if (key.kind === 'fulltext' || key.kind === 'spatial') return create({}, false, `${plain} WHERE false`);

  const planned = ({ column }: KeyPart) => change.columns.get(column);
  const texts = key.parts.filter((part) => isFolded(valueTypeOfColumn(planned(part))));
  const isLong = (part: KeyPart) =>
    part.length !== undefined && (columnTypeOf(planned(part)).length ?? Infinity) > ALWAYS_FITS;
  const value = (part: KeyPart, cut: boolean) =>
    cut && part.length ? `substr(${quoteName(part.column)}, 1, ${part.length})` : quoteName(part.column);
  const collation = (parts: KeyPart[]) =>
    collationOf(commonText(parts.map((part) => valueTypeOfColumn(planned(part)))));

  const term = (part: KeyPart, sql: string) =>
    part === texts[0] ? `(${textIndexKey('postgres', collation([part]), sql)})` : sql;
  const order = (part: KeyPart) => {
    const nulls =
      isNullable(planned(part)) && key.kind !== 'primary' ? ` NULLS ${part.descending ? 'LAST' : 'FIRST'}` : '';
    return (part.descending ? ' DESC' : '') + nulls;
  };

  const unique = isUnique(key);
  const folded = texts.length > 0;
  const long = key.parts.some(isLong);
  const lengths =
    (unique || long) && key.parts.some(({ length }) => length) ? key.parts.map(({ length }) => length ?? 0) : undefined;
  if (key.kind === 'primary' && !folded && !lengths) return [];
  const enforcedApart = unique && (texts.length > 1 || lengths !== undefined);
  const [first] = key.parts as [KeyPart];
  const lookup =
    long && key.parts.length === 1
      ? `USING hash (${term(first, value(first, false))})`
      : `(${key.parts.map((part) => term(part, value(part, isLong(part))) + order(part)).join(', ')})`;
  const steps = create({ folded, lengths, unique: enforcedApart }, unique && !enforcedApart, lookup);
  if (enforcedApart) {
    const joined = texts.map((part) => trimmedFor(collation([part]), value(part, true))).join(' || chr(1) || ');
    const others = key.parts.filter((part) => !texts.includes(part)).map((part) => value(part, true));
    steps.push(
      ...create(
        { support: true },
        true,
        `(${[...(folded ? [joinedKey(collation(texts), `(${joined})`)] : []), ...others].join(', ')})`,
        '_unique',
      ),
    );
  }
  // A foreign key can only point at a unique index of plain columns.
  if (key.kind === 'unique' && folded && !long) steps.push(...create({ support: true }, true, plain, '_plain'));
  return steps;
}

/** No query has to repeat this expression. A Unicode collation's tables leave little room, so it gets the compact form. */
function joinedKey(collation: Collation, sql: string): string {
  if (!collation.rules.expansions) return `(${textIndexKey('postgres', collation, sql)})`;
  return `(${trimmedFor(collation, postgresCompactFold(collation, sql))})`;
}
