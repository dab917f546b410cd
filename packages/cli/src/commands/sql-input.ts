import { findConfigFile, loadConfig, type LoadedConfig } from '@unstale/config';
import { declaredSqlEncoding, type TextOptions } from '@unstale/files';
import type { Options } from './options.js';

export function sqlTextOptions({ encoding }: Options): TextOptions {
  return {
    encoding,
    declaration: declaredSqlEncoding,
    advice:
      'Name its code page, as in --encoding windows-1252, or save it as UTF-8. ' +
      'If the line holds binary data, dump again with --hex-blob.',
  };
}

/** Loads the configuration if there is one. A file that `--config` names must exist. */
export async function optionalConfig({ config }: Options): Promise<LoadedConfig | undefined> {
  const file = findConfigFile(config);
  return file === undefined ? undefined : loadConfig(file);
}
