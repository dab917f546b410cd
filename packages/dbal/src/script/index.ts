export { checkScript } from './check-script.js';
export type { ScriptOptions, ScriptProgress, ScriptResult, ScriptSource, SkippedStatement } from './options.js';
export { runScript } from './run-script.js';
