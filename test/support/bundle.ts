import { join } from 'node:path';
import { build } from 'esbuild';
import { root } from './markdown.js';

/** Joins a program with the current source of `unstale`: it starts far sooner than through a TypeScript loader. */
export async function bundle(entry, outdir) {
  await build({
    entryPoints: { main: entry },
    outdir,
    outExtension: { '.js': '.mjs' },
    bundle: true,
    splitting: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    tsconfig: join(root, 'tsconfig.json'),
    logLevel: 'silent',
  });
  return join(outdir, 'main.mjs');
}
