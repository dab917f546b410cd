import { extname } from 'node:path';
import { describeValue, isRecord, UnstaleError } from '@unstale/core';
import { readText } from '@unstale/files';
import type { LoadedConfig } from './config.js';
import { evaluateModule } from './evaluate-module.js';
import { EXTENSIONS } from './find-config.js';
import { parseJson } from './parse-json.js';
import { resolvePaths } from './resolve-paths.js';

export async function readConfig(file: string): Promise<LoadedConfig> {
  const extension = extname(file).toLowerCase();
  if (!EXTENSIONS.includes(extension)) {
    throw new UnstaleError('CONFIG_UNREADABLE', `The name of ${file} must end in one of ${EXTENSIONS.join(', ')}.`);
  }
  const text = await readText(file);
  if (text.trim() === '') throw new UnstaleError('CONFIG_UNREADABLE', `${file} is empty. Put the options in it.`);
  const config = extension === '.json' ? parseJson(text, file) : await evaluateModule(text, file);
  if (!isRecord(config)) {
    throw new UnstaleError(
      'CONFIG_UNREADABLE',
      `${file} must ${extension === '.json' ? 'hold' : 'have as its default export'} an object of options, ` +
        `not ${describeValue(config)}.`,
    );
  }
  return resolvePaths(config, file);
}
