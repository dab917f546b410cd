import { UnstaleError, type BackendFactory, toSeconds, type Duration } from '@unstale/core';
import type { FrontendName, LocalOptions } from '@unstale/frontends';
import { defineExtension, type Extension } from './extension.js';
import type { BackendName, CacheConfiguration, CacheConfigurations } from './options.js';
import { checkConfiguration, checkMerged } from './validation.js';

/** Who gave a setting its value. */
export type SettingSource = 'default' | `extension ${string}` | 'override';

/** A cache's settings after defaults, extensions and overrides are merged. */
export interface CacheDescription {
  /** The name under which it is registered. */
  readonly name: string;
  /** The extension that registered it. */
  readonly extension: string | undefined;
  /** Which values it takes. */
  readonly frontend: FrontendName;
  /** Where entries are kept; `custom` for a factory. */
  readonly backend: BackendName | 'custom';
  /** As configured, credentials included, with `timeout` in seconds. */
  readonly options: Readonly<Record<string, unknown>>;
  /** Its groups, besides `all`. */
  readonly groups: readonly string[];
  /** Seconds; 0 is unlimited. */
  readonly defaultLifetime: number;
  /** Whether large values are compressed. */
  readonly compression: boolean;
  /** The settings of its in-process layer, or `false`. */
  readonly local:
    | (Readonly<LocalOptions> & {
        /** In seconds. */
        readonly maxStaleness: number;
      })
    | false;
  /** Who set each field. Those inside `options` and `local` are listed as `options.url` and so on. */
  readonly sources: Readonly<Record<string, SettingSource>>;
}

export interface ResolvedCache {
  readonly description: CacheDescription;
  readonly factory: BackendFactory | undefined;
}

interface Layer {
  readonly source: SettingSource;
  readonly configuration: CacheConfiguration;
}

const DEFAULTS: CacheConfiguration = {
  frontend: 'variable',
  backend: 'database',
  options: {},
  groups: [],
  defaultLifetime: 3600,
  compression: false,
  local: false,
};

/** Merges the defaults, the extensions' settings and the administrator's, in that order. */
export function resolveCaches(extensions: readonly Extension[], overrides: CacheConfigurations): ResolvedCache[] {
  const layers = new Map<string, Layer[]>([
    ['dbal', [{ source: 'default', configuration: { backend: 'transientMemory' } }]],
  ]);
  const owners = new Map<string, string>();
  const add = (name: string, layer: Layer) => layers.set(name, [...(layers.get(name) ?? []), layer]);

  for (const extension of extensions.map(defineExtension)) {
    for (const [name, configuration] of Object.entries(extension.cacheConfigurations ?? {})) {
      checkConfiguration(name, configuration, `cache "${name}" of extension "${extension.name}"`);
      if (owners.has(name)) {
        throw new UnstaleError(
          'INVALID_CONFIGURATION',
          `Extensions "${owners.get(name)}" and "${extension.name}" both register cache "${name}". Rename one of them.`,
        );
      }
      owners.set(name, extension.name);
      add(name, { source: `extension ${extension.name}`, configuration });
    }
  }
  for (const [name, configuration] of Object.entries(overrides)) {
    checkConfiguration(name, configuration, `cache "${name}"`);
    add(name, { source: 'override', configuration });
  }
  return [...layers].map(([name, given]) => merge(name, owners.get(name), given));
}

function merge(name: string, extension: string | undefined, layers: readonly Layer[]): ResolvedCache {
  const merged: Record<string, unknown> = {};
  const sources = new Map<string, SettingSource>();
  const drop = (field: string) => {
    merged[field] = {};
    for (const path of sources.keys()) if (path.startsWith(`${field}.`)) sources.delete(path);
  };

  for (const { source, configuration } of [{ source: 'default', configuration: DEFAULTS } as const, ...layers]) {
    // One backend's options mean nothing to another.
    if (configuration.backend !== undefined && configuration.backend !== merged.backend) drop('options');
    if (configuration.local === false) drop('local');
    for (const [field, value] of definedEntries(configuration)) {
      sources.set(field, source);
      if (typeof value !== 'object' || Array.isArray(value)) {
        merged[field] = Array.isArray(value) ? Object.freeze([...(value as unknown[])]) : value;
        continue;
      }
      const inner = definedEntries(value!);
      merged[field] = Object.freeze({ ...(merged[field] as object), ...Object.fromEntries(inner) });
      for (const [key] of inner) sources.set(`${field}.${key}`, source);
    }
  }

  const factory = typeof merged.backend === 'function' ? (merged.backend as BackendFactory) : undefined;
  const backend = factory ? 'custom' : merged.backend;
  const description = { name, extension, ...merged, backend, sources: Object.fromEntries(sources) } as CacheDescription;
  checkMerged(description);
  return { description: Object.freeze(inSeconds(description)), factory };
}

/** Users may write durations as text. Backends and `describe` get numbers. */
function inSeconds(description: CacheDescription): CacheDescription {
  const { defaultLifetime, options, local } = description;
  const timeout = options.timeout === undefined ? {} : { timeout: toSeconds(options.timeout as Duration) };
  return {
    ...description,
    defaultLifetime: toSeconds(defaultLifetime),
    options: Object.freeze({ ...options, ...timeout }),
    local: local && Object.freeze({ ...local, maxStaleness: toSeconds(local.maxStaleness) }),
  };
}

function definedEntries(object: object): [string, unknown][] {
  return Object.entries(object).filter(([, value]) => value !== undefined);
}
