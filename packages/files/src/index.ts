export { declaredSqlEncoding } from './sql-declaration.js';
export { openText, readText, type TextOptions, type TextSource } from './text-source.js';
