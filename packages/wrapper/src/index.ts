export * from './analysis.js';
export type * from './analysis-cache.js';
export type * from './api.js';
export type * from './driver.js';
export * from './callbacks.js';
export { Session } from './session.js';
export { Wrapper } from './wrapper.js';
export { standIn } from './stand-in.js';
