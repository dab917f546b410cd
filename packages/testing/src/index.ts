export { ManualClock } from './manual-clock.js';
export * from './servers/index.js';
export { defineBackendSuite, type BackendSuiteOptions } from './suite/backend-suite.js';
export { deferred, mustNotLoad, PausedLoader } from './suite/paused-loader.js';
