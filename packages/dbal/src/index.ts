export type * from './api/database.js';
export type * from './api/observation.js';
export type * from './api/options.js';
export * from './api/prepared-statement.js';
export type * from './api/values.js';
export type * from './drivers/driver.js';
export { DatabaseError, errnoOf, InvalidationError } from './errors.js';
