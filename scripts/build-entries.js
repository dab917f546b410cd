// Builds what users run: the package's entry points and its command, with the workspaces' code inside.
import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { bundle } from './bundle.js';

const { dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const subpaths = readdirSync('src').map((file) => ({ in: `src/${file}`, out: basename(file, '.ts') }));

await bundle('tsconfig.entries.json', {
  entryPoints: [...subpaths, { in: '@unstale/cli', out: 'cli' }],
  external: Object.keys({ ...dependencies, ...peerDependencies }).filter((name) => !name.startsWith('@unstale/')),
});
