export * from './compile/compiled-statement.js';
export type * from './compile/options.js';
export type { DialectName } from './dialects/dialect.js';
export * from './errors.js';
export * from './schema/lookup.js';
export type * from './schema/schema.js';
export type * from './syntax/index.js';
export type { ValueKind, ValueType } from './types/value-type.js';
export { installSqliteFunctions, sqliteFunctions, type SqliteHandle } from './runtime/index.js';
