import { checkFields, type FieldRule, isRecord, rules, UnstaleError } from '@unstale/core';
import { CACHE_NAME } from '../extension.js';
import { ENGLISH } from '../views/texts.js';
import { checkMarkers } from './check-query.js';
import type { DbIntegrationOptions } from './options.js';
import { HOOKS, label, list, required } from './rules.js';

const having = (method: string, expected: string): FieldRule => ({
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
} satisfies Record<keyof DbIntegrationOptions, FieldRule>;

export function checkOptions(options: DbIntegrationOptions): void {
  checkFields(options, OPTIONS, 'the options of createDbIntegration');
  if (!options.caches.hasCache(CACHE_NAME)) {
    const advice = 'Create it with createCacheManager({ extensions: [dbIntegration] }).';
    throw new UnstaleError('INVALID_CONFIGURATION', `The cache manager has no cache "${CACHE_NAME}". ${advice}`);
  }
  checkMarkers(options.markers);
  checkFields(options.hooks ?? {}, HOOKS, '"hooks"');
  checkFields(options.admin ?? {}, { tables: texts, alterableTables: texts }, '"admin"');
  if (options.uploads) checkFields(options.uploads, { directory: required(text), maxBytes: count }, '"uploads"');
  if (options.mail) {
    const transport = having('sendMail', 'a nodemailer transport');
    checkFields(options.mail, { transport, from: required(text) }, '"mail"');
  }
  const connections = Object.keys(options.connections ?? {}).filter((name) => name !== 'default');
  checkFields(
    options.connections ?? {},
    Object.fromEntries(connections.map((name) => [name, database])),
    '"connections"',
  );
  for (const [name, type] of Object.entries(options.fieldTypes ?? {})) {
    const methods = { render: required(rules.function), parse: rules.function, format: rules.function };
    checkFields(type, methods, `field type "${name}"`);
  }
  const textRules = Object.fromEntries(Object.keys(ENGLISH).map((name) => [name, text]));
  for (const [language, own] of Object.entries(options.texts ?? {})) checkFields(own, textRules, `texts "${language}"`);
}
