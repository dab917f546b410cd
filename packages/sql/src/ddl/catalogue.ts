/** What dbal needs to read an engine's catalogue, including the notes that our DDL left there. */
export { collatedText, columnTypeFor, isCaseSensitive, typeText, valueTypeOf } from './column-types.js';
export { readNote, type Note } from './notes.js';
export { readColumnType } from '../parse/ddl/column-type.js';
export { defaultOf } from './read-default.js';
export { readStoredNote } from './sqlite/stored-note.js';
export { parseStoredTable, type StoredClause, type StoredColumn, type StoredTable } from './sqlite/stored-table.js';
export { firstList, noteIn, tokenize, withoutComments, type StoredToken } from './sqlite/tokens.js';
export type { ColumnType } from '../syntax/ddl.js';
export { wordsOf } from './words-of.js';
