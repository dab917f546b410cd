import { checkFields, rules, type FieldRules } from '@unstale/core';
import type { CacheManager } from './cache-manager.js';
import type { CacheConfigurations } from './options.js';

/** A part of an application that brings its own caches. */
export interface Extension {
  /** Names the extension in errors and in `describe()`. */
  readonly name: string;
  /** The extension's caches, with defaults that the administrator may override. */
  readonly cacheConfigurations?: CacheConfigurations;
  /** Fills caches ahead of use. It runs for `all`, and for each group that one of the extension's caches is in. */
  readonly warmup?: (caches: CacheManager, group: string) => unknown;
}

const FIELDS: FieldRules = {
  name: { ...rules.text, required: true },
  cacheConfigurations: rules.object,
  warmup: rules.function,
};

/**
 * Checks an extension and returns it. A wrong field throws `INVALID_CONFIGURATION`.
 *
 * @example
 * const news = defineExtension({ name: 'news', cacheConfigurations: { news_list: { groups: ['pages'] } } });
 */
export function defineExtension(extension: Extension): Extension {
  const name: unknown = (extension as Extension | undefined)?.name;
  checkFields(extension, FIELDS, typeof name === 'string' ? `extension "${name}"` : 'an extension');
  return extension;
}
