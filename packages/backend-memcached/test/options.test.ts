import { inspect } from 'node:util';
import { createCacheManager } from 'unstale';
import { expect, test } from 'vitest';
import { readServers } from '../src/options.js';

test.for([
  ['Cache.example', { name: 'cache.example:11211', username: undefined }],
  ['memcached://h:11212', { name: 'h:11212' }],
  ['tcp://h:11212', { name: 'h:11212' }],
  ['[::1]:11212', { name: '[::1]:11212', endpoint: { host: '::1', port: 11212 } }],
  ['app:p%40ss@h', { name: 'h:11211', username: 'app', password: 'p@ss' }],
  ['unix:///run/memcached.sock', { endpoint: { path: '/run/memcached.sock' } }],
] as const)('reads the address %s', ([address, settings]) => {
  expect(readServers({ servers: [address] }, 'the test')).toMatchObject([settings]);
});

test.for([
  [{}, '"servers" in the options of cache "news"'],
  [{ servers: [] }, 'must be a non-empty array'],
  [{ servers: 'app:hunter2@h' }, 'must be a non-empty array'],
  [{ server: ['h'] }, 'Did you mean "servers"?'],
  [{ servers: ['h', 'a:1,b:2'] }, '"servers[1]" in the options of cache "news"'],
  [{ servers: ['app:hunter2@h:port'] }, 'is not the address of one server'],
  [{ servers: ['redis://:hunter2@h'] }, 'must not start with redis://'],
  [{ servers: ['h/1'] }, 'must end at the port'],
  [{ servers: ['h', 'app:hunter2@H:11211'] }, 'repeats h:11211'],
  [{ servers: ['h'], password: 'hunter2' }, 'needs both "username" and "password"'],
] as const)('refuses %j at creation', ([options, message]) => {
  const create = async () =>
    createCacheManager({ cacheConfigurations: { news: { backend: 'memcached', options } } } as never);
  const isClear = (error: Error) => error.message.includes(message) && !inspect(error).includes('hunter2');
  return expect(create()).rejects.toSatisfy(isClear);
});
