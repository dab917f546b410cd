import { collatedText, columnTypeFor, readColumnType, typeText, valueTypeOf } from '@unstale/sql';
import type { Column, ColumnType, Note, ValueType } from '@unstale/sql';

export type Typing = Pick<Column, 'type' | 'mysqlType'>;

export function typing(type: ColumnType): Typing {
  return { type: valueTypeOf(type), mysqlType: typeText(type) };
}

/** Applies the note that our DDL stored with a column, which holds the MySQL details that the engine cannot express. */
export function withNote(column: Column, note: Note): Column {
  const noteApplies = note.type !== undefined && (note.native ?? column.nativeType) === column.nativeType;
  const noted = noteApplies ? readColumnType(note.type) : undefined;
  const { type, mysqlType } = noted ? typing(noted) : column;
  return {
    ...column,
    mysqlType,
    type: note.collation && type.kind === 'text' ? { ...type, ...collatedText(note.collation) } : type,
    ...(note.touched && type.kind === 'datetime' && { touchedOnUpdate: true }),
    ...(note.comment !== undefined && { comment: note.comment }),
  };
}

/** The engines lose a computed column's scale and collation, so our views store their column types in a note. */
export function withViewTypes(columns: readonly Column[], types: readonly ValueType[] | undefined): Column[] {
  if (types?.length !== columns.length) return [...columns];
  return columns.map((column, at) => {
    const type = types[at]!;
    if (type.kind === 'unknown' || column.type.kind === 'boolean') return column;
    return {
      ...column,
      type,
      mysqlType: column.type.kind === type.kind ? column.mysqlType : typeText(columnTypeFor(type)),
    };
  });
}
