export { runAndExit } from './run.js';
