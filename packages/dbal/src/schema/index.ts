export * from './describe-schema.js';
export { fingerprintOf, hasSchemaReader, readSchema } from './read-schema.js';
export { runDdl } from './run-ddl.js';
export type { DdlConnection } from './ddl-connection.js';
