export type * from './expressions.js';
export type * from './queries.js';
export type * from './statements.js';
