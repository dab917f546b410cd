// Builds the workspace in the current folder.
import { bundle } from './bundle.js';

await bundle('tsconfig.json', { entryPoints: ['src/index.ts'], packages: 'external' });
