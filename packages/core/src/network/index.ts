export * from './backend-refusal.js';
export * from './breaker-board.js';
export type { Connect, Connection } from './connection-slot.js';
export * from './scatter.js';
export * from './server-address.js';
export * from './server-link.js';
