export { type CacheTelemetry, createCacheTelemetry } from './cache-telemetry.js';
export { createDatabaseTelemetry, type DatabaseTelemetry, type TracedStatement } from './database-telemetry.js';
export { observeFollowing } from './follow-metrics.js';
