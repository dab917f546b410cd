import { inspect } from 'node:util';
import { fingerprint } from '@unstale/core';
import { Cluster, Redis } from 'ioredis';
import { createCacheManager } from 'unstale';
import { describe, expect, test } from 'vitest';
import { readSettings } from '../src/settings/from-options.js';

const read = (options: object) => readSettings(options, 'the test');
const idle = { lazyConnect: true };

describe('an address', () => {
  test.for([
    ['cache.example', { endpoint: { host: 'cache.example', port: 6379 }, login: { database: 0, tls: undefined } }],
    [' redis://Cache.example:7000/3\r\n', { endpoint: { host: 'cache.example', port: 7000 }, login: { database: 3 } }],
    ['redis://[::1]:7000', { endpoint: { host: '::1', port: 7000 } }],
    ['rediss://app:p%40ss%2F@h', { login: { username: 'app', password: 'p@ss/', tls: {} } }],
    ['redis://:p@ss@h', { endpoint: { host: 'h' }, login: { username: undefined, password: 'p@ss' } }],
    ['redis://h?db=2&family=6&password=x', { login: { database: 2, family: 6, password: 'x' } }],
    ['/run/redis.sock?db=1', { endpoint: { path: '/run/redis.sock' }, login: { database: 1 } }],
    ['unix:///run/my redis.sock', { endpoint: { path: '/run/my redis.sock' } }],
  ] as const)('reads %j', ([url, settings]) => {
    expect(read({ url })).toMatchObject(settings);
  });

  test('gives way to an option', () => {
    const { login } = read({ url: 'redis://a:b@h/1', password: 'c', database: 0 });
    expect(login).toMatchObject({ username: 'a', password: 'c', database: 0 });
  });
});

test.for([
  [{ url: 'http://:hunter2@h' }, '"news" (backend "redis") must not start with http://'],
  [{ url: 'redis://:hunter2#@h' }, 'percent-encoded'],
  [{ url: 'redis://user:12/hunter2@h' }, 'percent-encoded'],
  [{ url: 'redis://:hunter2%@h' }, 'percent-encoded'],
  [{ url: 'redis://:hunter2@h:99999' }, 'is not the address of one server'],
  [{ url: 'a,b' }, 'is not the address of one server'],
  [{ url: 'redis://:hunter2@h/main' }, 'must give the database as a number'],
  [{ url: 'redis://h?enableOfflineQueue=hunter2' }, 'may have only these parameters'],
  [{ url: 'rediss://h', tls: false }, 'asks for TLS'],
  [{ url: 'redis://h?ssl=true' }, 'only these parameters'],
  [{ url: 'redis://h?tls=true' }, 'only these parameters'],
  [{ url: 'redis+tls://h' }, 'must not start with'],
  [{ uri: 'redis://:hunter2@h' }, 'Did you mean "url"?'],
  [{ url: 'h', cluster: ['h'] }, '"url" and "cluster" in the options of cache "news"'],
  [{ cluster: [] }, 'must be a non-empty array'],
  [{ cluster: ['redis://h/1'] }, 'only database 0'],
  [{ sentinel: { servers: ['h'] } }, '"name" in "sentinel" in the options of cache "news"'],
  [{ client: { options: {}, duplicate() {} } }, 'must be an ioredis Redis or Cluster'],
  [{ client: new Redis(idle), password: 'hunter2' }, '"client" and "password"'],
  [{ client: new Cluster(['h'], { ...idle, useSRVRecords: true }) }, 'uses useSRVRecords'],
  [{ timeout: 0 }, 'above 0'],
] as const)('refuses bad options at creation, case %#', ([options, message]) => {
  let error: unknown;
  try {
    createCacheManager({ cacheConfigurations: { news: { backend: 'redis', options } as never } });
  } catch (thrown) {
    error = thrown;
  }
  expect(error).toMatchObject({ code: 'INVALID_CONFIGURATION', message: expect.stringContaining(message) });
  expect(inspect(error, { depth: 9 })).not.toContain('hunter2');
});

test('settings share connections only when nothing in them differs', () => {
  const checkServerIdentity = () => undefined;
  const variants = [
    { url: 'h' },
    { url: 'h', database: 1 },
    { url: 'h', password: 'x' },
    { url: 'h', tls: true },
    { url: 'h', tls: { ca: Buffer.from('a') } },
    { url: 'h', tls: { ca: Buffer.from('b') } },
    { url: 'h', tls: { checkServerIdentity } },
    { url: 'h', tls: { checkServerIdentity: () => undefined } },
  ];
  const prints = () => variants.map((options) => fingerprint(read(options)));
  expect(new Set(prints()).size).toBe(variants.length);
  expect(prints()).toEqual(prints());
  expect(fingerprint(read({ url: 'redis://h:6379/0' }))).toBe(prints()[0]);
});

test('one address of a Cluster that asks for TLS gets it for all', () => {
  const client = new Cluster(['redis://a', 'rediss://b'], { lazyConnect: true });
  for (const options of [{ cluster: ['redis://:secret@a', 'rediss://b'] }, { client }]) {
    expect(readSettings(options, 'the options').login.tls).toEqual({});
  }
});
