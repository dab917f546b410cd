export * from './backend-refusal.js';
export * from './breaker-group.js';
export * from './client-internals.js';
export type { Connect, Connection } from './connection.js';
export * from './idle-timer.js';
export * from './send-batch.js';
export * from './server-address.js';
export * from './server-client.js';
