export { ManualClock } from './manual-clock.js';
export * from './servers/index.js';
