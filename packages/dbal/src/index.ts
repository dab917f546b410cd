export type { FollowOptions, FollowStats } from '@unstale/follow';
export type * from './api/database.js';
export type * from './api/observation.js';
export type * from './api/options.js';
export * from './api/prepared-statement.js';
export type * from './api/values.js';
export { createDatabase } from './create-database.js';
export type * from './drivers/driver.js';
export { DatabaseError, errnoOf, InvalidationError } from './errors.js';
export { readSchema } from './schema/index.js';
export type { ColumnSchema, DatabaseSchema, ForeignKeySchema, KeySchema, TableSchema } from './schema/index.js';
export type { ScriptOptions, ScriptProgress, ScriptResult, ScriptSource, SkippedStatement } from './script/index.js';

// For the wrappers of pg and mysql2. Users cannot reach these.
export { checkResultCache, RESULT_CACHE_FIELDS } from './check-options.js';
export { DEFAULT_CONNECTION } from './connections/router.js';
export { createEvents } from './create-database.js';
export { digest } from './digest.js';
export { SCHEMA_VERSION as MYSQL_SCHEMA_VERSION } from './drivers/mysql/schema-version.js';
export { SCHEMA_VERSION as POSTGRES_SCHEMA_VERSION } from './drivers/postgres/schema-version.js';
export { Changes } from './results/changes.js';
export { Invalidator } from './results/invalidator.js';
export { ResultStats } from './results/result-stats.js';
export { isStandby } from './results/standby.js';
export { readFunctionWrites } from './schema/postgres/function-writes.js';
export { SchemaMarkers } from './schema-tracking/schema-markers.js';
export { type SchemaSnapshot, SchemaTracker } from './schema-tracking/schema-tracker.js';
export { openDriver } from './drivers/open-driver.js';
