/** What it takes to read back from an engine's catalogue what the DDL put there. */
export { columnTypeFor, isCaseSensitive, typeText, valueTypeOf } from './column-types.js';
export { readNote, type Note } from './notes.js';
export { readColumnType } from '../parse/ddl/column-type.js';
export { defaultOf } from './read-default.js';
export { readStoredNote } from './sqlite/stored-note.js';
export { parseStoredTable, type StoredClause, type StoredColumn, type StoredTable } from './sqlite/stored-table.js';
export { firstList, noteIn, tokenize, withoutComments, type StoredToken } from './sqlite/tokens.js';
export type { ColumnType } from '../syntax/ddl.js';
export { wordsOf } from './words-of.js';
