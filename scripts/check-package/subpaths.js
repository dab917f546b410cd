import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { root } from './run.js';

export const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** Taken from the source, so that an entry point which `exports` leaves out fails the checks. */
export const subpaths = readdirSync(join(root, 'src')).map((file) =>
  file === 'index.ts' ? 'unstale' : `unstale/${basename(file, '.ts')}`,
);
