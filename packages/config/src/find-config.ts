import { statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { UnstaleError } from '@unstale/core';

export const EXTENSIONS = ['.ts', '.mts', '.cts', '.js', '.mjs', '.cjs', '.json'];

/**
 * Finds the configuration file, or returns `undefined` if no folder has one.
 *
 * @param location The file, or the folder from which to search upwards. Default: the working directory.
 * @throws `CONFIG_NOT_FOUND` if `location` does not exist.
 */
export function findConfigFile(location = '.'): string | undefined {
  const start = resolve(location);
  const kind = kindOf(start);
  if (kind === 'file') return start;
  if (!kind) throw new UnstaleError('CONFIG_NOT_FOUND', `There is no configuration file ${start}. Check the path.`);
  for (let folder = start; ; folder = dirname(folder)) {
    const candidates = EXTENSIONS.map((extension) => join(folder, `unstale.config${extension}`));
    const file = candidates.find((candidate) => kindOf(candidate) === 'file');
    if (file || folder === dirname(folder)) return file;
  }
}

/** Like `findConfigFile`, but throws `CONFIG_NOT_FOUND` if there is no file. */
export function requireConfigFile(location = '.'): string {
  const file = findConfigFile(location);
  if (file) return file;
  throw new UnstaleError(
    'CONFIG_NOT_FOUND',
    `There is no unstale.config.ts, .js, .mjs or .json in ${resolve(location)} or a folder above it. ` +
      'Create one, or name the file (--config on the command line).',
  );
}

function kindOf(path: string): 'file' | 'folder' | undefined {
  try {
    return statSync(path).isDirectory() ? 'folder' : 'file';
  } catch {
    return undefined;
  }
}
