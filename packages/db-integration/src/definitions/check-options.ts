import { checkObject, type Rule, isRecord, rules } from './check-object.js';
import { UnstaleError } from '@unstale/core';
import { CACHE_NAME } from '../extension.js';
import { ENGLISH } from '../views/texts.js';
import { checkMarkers } from './check-query.js';
import type { DbIntegrationOptions } from './options.js';
import { HOOKS, label, list, required } from './rules.js';

const having = (method: string, expected: string): Rule => ({
  expected,
  required: true,
  test: (value) => isRecord(value) && typeof value[method] === 'function',
});

const { count, object, text, texts } = rules;
const database = having('query', 'the result of createDatabase()');
const OPTIONS = {
  db: database,
  caches: having('getCache', 'the result of createCacheManager()'),
  queries: object,
  connections: object,
  authorize: rules.function,
  markers: object,
  hooks: object,
  fieldTypes: object,
  title: label,
  menu: list,
  languages: {
    expected: 'a non-empty array of language codes',
    test: (value) => texts.test(value) && `${value as string}` !== '',
  },
  texts: object,
  layout: rules.function,
  basePath: { expected: 'a path such as "/tools/db"', test: (value) => /^(\/[\w.~%@-]+)*\/?$/.test(value as string) },
  maxPageSize: count,
  maxExportRows: count,
  uploads: object,
  mail: object,
  admin: object,
  onError: rules.function,
} satisfies Record<keyof DbIntegrationOptions, Rule>;

export function checkOptions(options: DbIntegrationOptions): void {
  checkObject(options, OPTIONS, 'the options of createDbIntegration');
  if (!options.caches.hasCache(CACHE_NAME)) {
    const advice = 'Create it with createCacheManager({ extensions: [dbIntegration] }).';
    throw new UnstaleError('INVALID_CONFIGURATION', `The cache manager has no cache "${CACHE_NAME}". ${advice}`);
  }
  checkMarkers(options.markers);
  checkObject(options.hooks ?? {}, HOOKS, '"hooks"');
  checkObject(options.admin ?? {}, { tables: texts, alterableTables: texts }, '"admin"');
  if (options.uploads) checkObject(options.uploads, { directory: required(text), maxBytes: count }, '"uploads"');
  if (options.mail) {
    const transport = having('sendMail', 'a nodemailer transport');
    checkObject(options.mail, { transport, from: required(text) }, '"mail"');
  }
  const connections = Object.keys(options.connections ?? {}).filter((name) => name !== 'default');
  checkObject(
    options.connections ?? {},
    Object.fromEntries(connections.map((name) => [name, database])),
    '"connections"',
  );
  for (const [name, type] of Object.entries(options.fieldTypes ?? {})) {
    const methods = { render: required(rules.function), parse: rules.function, format: rules.function };
    checkObject(type, methods, `field type "${name}"`);
  }
  const textRules = Object.fromEntries(Object.keys(ENGLISH).map((name) => [name, text]));
  for (const [language, own] of Object.entries(options.texts ?? {})) checkObject(own, textRules, `texts "${language}"`);
}
