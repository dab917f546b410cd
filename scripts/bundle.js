import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

/**
 * Fills `dist` in the current folder: declarations by tsc, and code in as few files as the entry points allow, since
 * Node pays for every module that it opens. `options` are esbuild's.
 */
export async function bundle(project, options) {
  rmSync('dist', { recursive: true, force: true });
  execFileSync(process.execPath, [tsc, '--project', project, '--emitDeclarationOnly'], { stdio: 'inherit' });
  await build({
    tsconfig: project,
    outdir: 'dist',
    bundle: true,
    splitting: true,
    platform: 'node',
    format: 'esm',
    target: 'node20.19',
    logLevel: 'warning',
    ...options,
  });
}
