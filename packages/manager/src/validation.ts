import { checkFields, didYouMean, isRecord, rules, UnstaleError, type FieldRules } from '@unstale/core';
import { BACKENDS } from './backends.js';
import type { CacheDescription } from './configuration.js';
import type { CacheConfiguration, CacheManagerOptions } from './options.js';

const MAX_NAME_LENGTH = 250;
const isName = (name: unknown) => typeof name === 'string' && name.length <= MAX_NAME_LENGTH && name.isWellFormed();

const MANAGER_FIELDS: FieldRules = {
  directory: rules.text,
  extensions: { expected: 'an array of extensions', test: Array.isArray },
  cacheConfigurations: rules.object,
  codecs: rules.object,
  prefix: { expected: `a string of at most ${MAX_NAME_LENGTH} characters`, test: isName },
  secret: rules.text,
  includeKeys: rules.boolean,
  trackDependencies: rules.boolean,
  telemetry: rules.boolean,
  clock: {
    expected: 'an object with now, monotonic and setTimer',
    test: (clock) =>
      isRecord(clock) && ['now', 'monotonic', 'setTimer'].every((name) => rules.function.test(clock[name])),
  },
  // For createDatabase, so that one configuration file serves both.
  database: { expected: 'a URL or an object', test: (database) => rules.text.test(database) || isRecord(database) },
};

const CACHE_FIELDS: FieldRules = {
  frontend: rules.text,
  backend: {
    expected: `a name in quotes, such as 'null', or a factory`,
    test: (backend) => rules.text.test(backend) || rules.function.test(backend),
  },
  options: rules.object,
  groups: rules.texts,
  defaultLifetime: rules.lifetime,
  compression: rules.boolean,
  local: { expected: '{ maxStaleness, maxBytes } or false', test: (local) => local === false || isRecord(local) },
};

/** Plain data is copied without a look at the codecs. */
const PLAIN_CLASSES: readonly unknown[] = [Object, Array, Date, Buffer, Map, Set];

const CODEC_FIELDS: FieldRules = {
  class: {
    expected: 'a class other than Object, Array, Date, Buffer, Map and Set, which need no codec',
    required: true,
    test: (value) => typeof value === 'function' && Boolean(value.prototype) && !PLAIN_CLASSES.includes(value),
  },
  encode: { ...rules.function, required: true },
  decode: { ...rules.function, required: true },
};

const LOCAL_FIELDS: FieldRules = { maxStaleness: { ...rules.seconds, required: true }, maxBytes: rules.count };

export function checkManagerOptions(options: CacheManagerOptions): void {
  checkFields(options, MANAGER_FIELDS, 'the options of createCacheManager');
  const nameByClass = new Map<unknown, string>();
  for (const [name, codec] of Object.entries(options.codecs ?? {})) {
    checkFields(codec, CODEC_FIELDS, `codec "${name}"`);
    const other = nameByClass.get(codec.class.prototype);
    if (other !== undefined) {
      throw new UnstaleError(
        'INVALID_CONFIGURATION',
        `Codecs "${other}" and "${name}" have the same class. Remove one.`,
      );
    }
    nameByClass.set(codec.class.prototype, name);
  }
}

/** Checks one extension's or the administrator's settings of a cache. `where` names the cache and the source. */
export function checkConfiguration(name: string, configuration: CacheConfiguration, where: string): void {
  if (name === '' || !isName(name)) {
    throw new UnstaleError('INVALID_CONFIGURATION', `Give ${where} a name of 1 to ${MAX_NAME_LENGTH} characters.`);
  }
  checkFields(configuration, CACHE_FIELDS, where);
  checkChoice('frontend', configuration.frontend, ['variable', 'string'], where);
  checkChoice('backend', configuration.backend, Object.keys(BACKENDS), where);
}

/** Checks what only shows once the settings from all sources are merged. */
export function checkMerged({ name, backend, options, local }: CacheDescription): void {
  const where = `the options of cache "${name}" (backend "${backend}")`;
  if (backend === 'custom') {
    checkFields({ timeout: options.timeout }, { timeout: rules.timeout }, where);
  } else {
    checkFields(options, BACKENDS[backend].fields, where);
    BACKENDS[backend].validate?.(options, where);
  }
  if (local) checkFields(local, LOCAL_FIELDS, `"local" of cache "${name}"`);
}

function checkChoice(field: string, value: unknown, choices: readonly string[], where: string): void {
  if (typeof value !== 'string' || choices.includes(value)) return;
  // A URL in place of the name may hold a password.
  const shown = /^[\w -]{1,40}$/.test(value) ? ` "${value}"` : '';
  const hint = didYouMean(value.split(':')[0]!, choices) || ` Use one of: ${choices.join(', ')}.`;
  throw new UnstaleError('INVALID_CONFIGURATION', `Unknown ${field}${shown} in ${where}.${hint}`);
}
