// Builds the workspace in the current folder, for the other workspaces and the apps. Only its declarations are published.
import { rmSync } from 'node:fs';
import { build } from 'esbuild';
import { emitDeclarations } from './declarations.js';

rmSync('dist', { recursive: true, force: true });
emitDeclarations('tsconfig.json');
await build({
  entryPoints: ['src/index.ts'],
  outdir: 'dist',
  bundle: true,
  splitting: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  target: 'node20.19',
  logLevel: 'warning',
});
