import { isInstalled, mustNotLoad, startRedis, until } from '@unstale/testing';
import { describe, expect, test } from 'vitest';
import { openProcess, proxyTo, temporary } from '../../../test/network/helpers.js';
import { parseHistory } from '../src/history/server-history.js';
import { expectInvalidated, fill, invalidate, KEYS, LOCAL } from './history-helpers.js';

const codesOf = ({ errors }) => errors.map(({ code }) => code);

describe.runIf(isInstalled('redis'))('one server that goes back in time', () => {
  async function setUp(args = []) {
    const server = await temporary(startRedis({ args }));
    return { server, open: (settings = {}) => openProcess('redis', { url: server.url }, settings) };
  }

  async function loseInvalidations(server, cache) {
    await fill(cache);
    await server.command('save');
    await invalidate(cache);
    await server.restart();
  }

  test.for(['running', 'later'])('serves a %s process nothing from a snapshot, crash after crash', async (when) => {
    const { server, open } = await setUp();
    let process = open();
    for (let crash = 0; crash < 3; crash++) {
      await loseInvalidations(server, process.cache);
      if (when === 'later') process = open();
      await expectInvalidated(process.cache);
      expect(codesOf(process).at(-1)).toBe('HISTORY_CHANGED');
    }
  });

  test('flushes a cache that is first used on a connection that is already open', async () => {
    const { server, open } = await setUp();
    await loseInvalidations(server, open().caches.getCache('second'));
    const { cache, caches } = open();
    await cache.get('key');
    await expectInvalidated(caches.getCache('second'));
  });

  test('flushes once, and not again for each process or new replica', async () => {
    const { server, open } = await setUp();
    const [first, second] = [open(), open()];
    await second.cache.set('other', 1);
    await loseInvalidations(server, first.cache);
    await Promise.all([first.cache.set('key', 'overwritten'), first.cache.set('key', 'new')]);
    await (await temporary(startRedis())).follow(server);
    await first.clock.advance(5);
    for (const { cache } of [first, second, open()]) expect(await cache.getOrSet('key', mustNotLoad)).toBe('new');
    expect([first, second].map(codesOf)).toEqual([['HISTORY_CHANGED'], []]);
  });

  test('keeps the entries of a server that started empty, and writes no marker there', async () => {
    const { server, open } = await setUp();
    await open().cache.set('key', 'kept');
    await (await temporary(startRedis())).follow(server);
    expect(await open().cache.get('key')).toBe('kept');
    expect(await server.command('keys', '*~h*')).toBe('');
  });

  test('honours a marker of version 1, and no other', async () => {
    const { server, open } = await setUp();
    await open().cache.set('key', 'kept');
    await server.command('save');
    await server.restart();
    const runId = /run_id:(\w+)/.exec(await server.command('info'))[1];
    const key = `unstale:test:main:~h{unstale:test:main:~c}${runId}`;
    await server.command('set', key, '1 1797840000000');
    expect(await open().cache.get('key')).toBe('kept');
    await server.command('set', key, 'damaged');
    expect(await open().cache.get('key')).toBeUndefined();
  });

  test('notices an append-only file that lost its end', async () => {
    const { server, open } = await setUp(['--appendonly', 'yes', '--appendfsync', 'always']);
    const { cache } = open();
    await fill(cache);
    await server.sandbox.run('cp', ['-r', 'appendonlydir', 'earlier']);
    await invalidate(cache);
    await server.kill();
    await server.sandbox.run('cp', ['-r', 'earlier/.', 'appendonlydir']);
    await server.restart();
    await expectInvalidated(open().cache);
  });

  test('flushes a server that is too full to take the marker', async () => {
    const { server, open } = await setUp();
    await loseInvalidations(server, open().cache);
    await server.command('config', 'set', 'maxmemory', 1);
    const later = open();
    expect(await later.cache.getMany(KEYS)).toEqual(KEYS.map(() => undefined));
    expect(codesOf(later)).toEqual(['HISTORY_CHANGED']);
  });

  test('drops local copies', async () => {
    const { server, open } = await setUp();
    const reader = open(LOCAL);
    const writer = open().cache;
    await fill(writer);
    await server.command('save');
    await reader.cache.getMany(KEYS);
    await invalidate(writer);
    await server.restart();
    await expectInvalidated(reader.cache);
  });

  test('notices a failover and back on a connection that stayed open', async () => {
    const { server, open } = await setUp();
    const replica = await temporary(startRedis());
    await replica.follow(server);
    const { cache, clock } = open();
    await fill(cache);
    await until('replication', async () => (await replica.command('dbsize')) === (await server.command('dbsize')));
    await replica.command('replicaof', 'no', 'one');
    await invalidate(cache);
    await server.follow(replica);
    await server.command('replicaof', 'no', 'one');
    await clock.advance(2);
    await expectInvalidated(cache);
  });

  test.for([
    ['INFO', []],
    ['only HELLO', ['-info', '-role']],
  ])('serves nothing from a demoted master that allows %s, not even a local copy', async ([, denied]) => {
    const { server, open } = await setUp();
    const successor = await temporary(startRedis());
    await server.command('acl', 'setuser', 'app', 'on', '>secret', '~*', '&*', '+@all', ...denied);
    const url = `redis://app:secret@${server.address}`;
    const [plain, local] = [openProcess('redis', { url }), openProcess('redis', { url }, LOCAL)];
    await plain.cache.set('key', 'old');
    await until('the subscription', async () => (await local.cache.get('key'), server.command('pubsub', 'channels')));
    expect(await local.cache.get('key')).toBe('old');

    // It keeps its data, since it never gets that of its new master.
    successor.freeze();
    await server.command('replicaof', successor.host, successor.port);
    await Promise.all([plain.clock.advance(2), local.clock.advance(2)]);
    expect(await plain.cache.get('key')).toBeUndefined();
    await until('the local copy to go', async () => (await local.cache.get('key')) === undefined);
    const later = open();
    expect(await later.cache.getOrSet('key', () => 'loaded')).toBe('loaded');
    expect(later.errors[0].message).toContain('is a replica');
  });

  test('keeps working behind a proxy that hangs up on INFO', async () => {
    const proxy = await proxyTo((await setUp()).server);
    proxy.onRequest = (data) => data.includes('$4\r\ninfo\r\n') && !data.includes('getex') && proxy.drop();
    const process = openProcess('redis', { url: proxy.address });
    await process.cache.set('key', 'kept');
    expect([await process.cache.get('key'), codesOf(process)]).toEqual(['kept', ['HISTORY_UNKNOWN']]);
  });

  test.for([[['--rename-command', 'INFO', '']], [['--user', 'default', 'on', 'nopass', '~*', '+@all', '-@dangerous']]])(
    'keeps working on a server that will not tell, and says so once (%j)',
    async ([args]) => {
      const { open } = await setUp(args);
      const process = open();
      await process.cache.set('key', 'kept');
      await process.clock.advance(60);
      expect([await process.cache.get('key'), await open().cache.get('key')]).toEqual(['kept', 'kept']);
      expect(codesOf(process)).toEqual(['HISTORY_UNKNOWN']);
    },
  );
});

test('a server is trusted to have started empty only if it proves it', () => {
  const fields = { run_id: 'run', role: 'master', master_replid: 'abc', master_replid2: '000', aof_enabled: 0 };
  const counters = { rdb_last_load_keys_loaded: 0, total_net_repl_input_bytes: 0 };
  const parse = (info) =>
    parseHistory(
      Buffer.from(
        Object.entries(info)
          .map((pair) => `${pair.join(':')}\r\n`)
          .join(''),
      ),
      'host',
    );
  expect(parse({ ...fields, ...counters })).toMatchObject({ id: 'run', startedEmpty: true });
  expect(parse(fields)).toMatchObject({ id: 'abc', startedEmpty: false });
  expect(parse({ ...fields, ...counters, master_replid2: 'def' })).toMatchObject({ id: 'abc', startedEmpty: false });
  expect(parse({ run_id: 'run', role: 'master' }).id).toBeUndefined();
  expect(() => parse({ ...fields, ...counters, loading: 1 })).toThrow('loading');
});
