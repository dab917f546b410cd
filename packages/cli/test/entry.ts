import { runAndExit } from '../src/index.js';

runAndExit('1.2.3');
