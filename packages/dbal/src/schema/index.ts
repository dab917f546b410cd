export * from './describe-schema.js';
export { fingerprintOf, readSchema } from './read-schema.js';
export { runDdl } from './run-ddl.js';
export type { Session } from './session.js';
