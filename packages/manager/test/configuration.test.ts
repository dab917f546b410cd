import { createCacheManager, defineExtension } from '@unstale/manager';
import { expect, test } from 'vitest';

const news = defineExtension({
  name: 'news',
  cacheConfigurations: {
    list: {
      backend: 'transientMemory',
      options: { maxEntries: 5, copy: false },
      groups: ['pages'],
      defaultLifetime: 60,
    },
    plain: {},
  },
});

const described = (name, cacheConfigurations) =>
  createCacheManager({ extensions: [news], cacheConfigurations })
    .describe()
    .find((cache) => cache.name === name);

test('a cache defaults to the database backend, and dbal to memory', () => {
  expect(described('plain')).toMatchObject({
    frontend: 'variable',
    backend: 'database',
    groups: [],
    defaultLifetime: 3600,
  });
  expect(described('dbal').backend).toBe('transientMemory');
});

test('the administrator wins field by field, and each setting knows its source', () => {
  expect(
    described('list', { list: { options: { maxEntries: 9 }, defaultLifetime: 0, groups: undefined } }),
  ).toMatchObject({
    options: { maxEntries: 9, copy: false },
    groups: ['pages'],
    defaultLifetime: 0,
    sources: { frontend: 'default', 'options.copy': 'extension news', 'options.maxEntries': 'override' },
  });
});

test("an extension's options are dropped only when the backend changes", () => {
  expect(described('list', { list: { backend: 'database' } }).options).toEqual({});
  expect(described('list', { list: { backend: 'transientMemory' } }).options).toEqual({ maxEntries: 5, copy: false });
});

test.each([
  [{ backnd: 'redis' }, /"backnd" in cache "a".*Did you mean "backend"/],
  [{ backend: 'reddis' }, /backend "reddis" in cache "a".*Did you mean "redis"/],
  [{ backend: 'memory' }, /Did you mean "transientMemory"/],
  [{ backend: 'redis://:hunter2@host' }, /^Unknown backend in cache "a". Did you mean "redis"\?$/],
  [{ backend: null }, /"backend" in cache "a".*'null'/],
  [{ frontend: 'strnig' }, /Did you mean "string"/],
  [{ backend: 'transientMemory', options: { maxbytes: 1 } }, /"maxbytes".*cache "a".*"maxBytes"/],
  [{ backend: 'transientMemory', options: { maxBytes: '1MB' } }, /"maxBytes".*whole number/],
  [{ groups: 'pages' }, /"groups" in cache "a" must be an array/],
  [{ defaultLifetime: -5 }, /"defaultLifetime".*got -5/],
  [{ local: {} }, /"maxStaleness" in "local" of cache "a"/],
  [null, /Expected an object for cache "a"/],
])('%j fails at creation', (a, message) => {
  expect(() => createCacheManager({ cacheConfigurations: { a } })).toThrow(
    expect.objectContaining({ code: 'INVALID_CONFIGURATION', message: expect.stringMatching(message) }),
  );
});

test('mistakes outside a cache are named too', () => {
  expect(() => createCacheManager({ cacheConfiguration: {} })).toThrow(/Did you mean "cacheConfigurations"/);
  expect(() => defineExtension({ name: 'news', warmUp() {} })).toThrow(/extension "news".*"warmup"/);
  expect(() => createCacheManager({ extensions: [news, { ...news, name: 'blog' }] })).toThrow(/"news" and "blog"/);
  expect(() => createCacheManager({ extensions: [news] }).getCache('lsit')).toThrow(/Did you mean "list"/);
  expect(createCacheManager().hasCache('constructor')).toBe(false);
});
