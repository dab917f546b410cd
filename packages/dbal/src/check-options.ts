import { checkFields, didYouMean, type FieldRules, isRecord, rules, UnstaleError } from '@unstale/core';
import { checkFollowOptions } from '@unstale/follow';
import type { ConnectionOptions, DatabaseOptions } from './api/options.js';
import { DEFAULT_CONNECTION } from './connections/router.js';
import type { Driver } from './drivers/driver.js';
import { TRAITS } from './engine-traits.js';

export const DATABASE_OPTIONS = 'the options of createDatabase()';
const MAX_STATEMENTS = 1_000_000;

export const FOLLOW_RULE = {
  expected: "an object such as { maxStaleness: '1s' }, or false",
  test: (value: unknown) => value === false || isRecord(value),
};

const CONNECTION_FIELDS: FieldRules = {
  url: rules.text,
  driver: { expected: 'a driver, with a known dialect, a database, an identity and connect()', test: isDriver },
  readOnly: rules.boolean,
  poolSize: rules.count,
  timeout: rules.timeout,
  onConnect: rules.texts,
  preparedStatements: rules.boolean,
  collation: { expected: "'mysql' or 'engine'", test: (value) => value === 'mysql' || value === 'engine' },
  driverOptions: rules.object,
  follow: FOLLOW_RULE,
};

/** The options that the wrappers of pg and mysql2 take too. */
export const RESULT_CACHE_FIELDS = {
  caches: {
    expected: 'the manager that createCacheManager() returns',
    test: (value) => isRecord(value) && typeof value.getCache === 'function',
  },
  resultCache: { ...rules.text, expected: 'the name of a cache' },
  invalidateBy: { expected: '"row" or "table"', test: (value) => value === 'row' || value === 'table' },
} satisfies FieldRules;

const DATABASE_FIELDS: FieldRules = {
  ...CONNECTION_FIELDS,
  ...RESULT_CACHE_FIELDS,
  connections: rules.object,
  tableConnections: rules.object,
  mapping: rules.object,
  statementCacheSize: {
    expected: `a whole number from 0 to ${MAX_STATEMENTS}`,
    test: (value) => value === 0 || (rules.count.test(value) && (value as number) <= MAX_STATEMENTS),
  },
  includeValues: rules.boolean,
  telemetry: rules.boolean,
  clock: rules.object,
};

const MAPPING_FIELDS: FieldRules = {
  table: rules.text,
  columns: {
    expected: "an object that gives each column's real name",
    test: (value) => isRecord(value) && Object.values(value).every(rules.text.test),
  },
};

const refuse = (message: string) => new UnstaleError('INVALID_CONFIGURATION', message);

export function checkOptions(options: DatabaseOptions): void {
  checkFields(options, DATABASE_FIELDS, DATABASE_OPTIONS);
  checkTarget(options, DATABASE_OPTIONS);
  const { caches, resultCache, connections = {}, tableConnections = {}, mapping = {} } = options;
  for (const [name, connection] of Object.entries(connections)) {
    if (name === DEFAULT_CONNECTION) throw refuse(`"${name}" is the name of the main connection. Choose another.`);
    const where = `connection "${name}"`;
    const own = typeof connection === 'string' ? { url: connection } : connection;
    checkFields(own, CONNECTION_FIELDS, where);
    checkTarget(own, where);
  }
  const names = [DEFAULT_CONNECTION, ...Object.keys(connections)];
  for (const [table, name] of Object.entries(tableConnections)) {
    if (names.includes(name)) continue;
    const hint = didYouMean(String(name), names) || ` Use one of: ${names.join(', ')}.`;
    const given = /^[\w .-]+$/.test(name) ? `"${name}", which is no` : 'something that is no name of a';
    throw refuse(`"tableConnections" sends table "${table}" to ${given} connection.${hint}`);
  }
  for (const [table, entry] of Object.entries(mapping)) checkFields(entry, MAPPING_FIELDS, `the mapping of "${table}"`);
  if (resultCache !== undefined) checkResultCache(resultCache, caches);
}

export function checkResultCache(name: string, caches: DatabaseOptions['caches']): void {
  if (!caches) throw refuse('"resultCache" names a cache, so pass the cache manager as "caches" too.');
  if (!caches.hasCache(name)) {
    const hint = didYouMean(name, caches.cacheNames()) || ' Add it to "cacheConfigurations".';
    throw refuse(`"resultCache" names the cache "${name}", which the manager does not have.${hint}`);
  }
  if (caches.describe?.().some((cache) => cache.name === name && cache.frontend === 'string')) {
    throw refuse(`"resultCache" names the cache "${name}", which holds only strings. Give it the "variable" frontend.`);
  }
}

function checkTarget({ url, driver, follow }: ConnectionOptions, where: string): void {
  if (follow) checkFollowOptions(follow, where);
  if (url && driver) throw refuse(`There are both a "url" and a "driver" in ${where}. Remove one.`);
  if (!url && !driver) throw refuse(`"url" is missing in ${where}. Add one, such as url: 'sqlite:site.db'.`);
}

function isDriver(value: unknown): boolean {
  if (!isRecord(value)) return false;
  const { dialect = '', database, identity, connect } = value as Partial<Driver>;
  const named = typeof database === 'string' && typeof identity === 'string';
  return named && Object.hasOwn(TRAITS, dialect) && typeof connect === 'function';
}
