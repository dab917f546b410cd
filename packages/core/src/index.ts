export type * from './backend.js';
export type * from './cache.js';
export * from './call-guard.js';
export * from './clock.js';
export * from './emitter.js';
export * from './errors.js';
export type * from './events.js';
export * from './fields.js';
export * from './spelling.js';
