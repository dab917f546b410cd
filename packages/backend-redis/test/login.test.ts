import { inspect } from 'node:util';
import { isInstalled, startRedis, until } from '@unstale/testing';
import { Redis } from 'ioredis';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { openProcess, proxyTo, temporary } from '../../../test/network/helpers.js';

async function expectToWork(options: object, settings = {}) {
  const opened = openProcess('redis', options, settings);
  await opened.cache.set('key', 'value', { tags: ['tag'] });
  expect(await opened.cache.getOrSet('loaded', () => 1)).toBe(1);
  expect(await opened.cache.getMany(['key', 'loaded'])).toEqual(['value', 1]);
  expect(opened.errors).toEqual([]);
  return opened;
}

async function failureOf(options: object) {
  const { cache, errors } = openProcess('redis', options);
  const error = await cache.set('key', 'a private value').catch((error) => error);
  expect(inspect([error, errors], { depth: 20, showHidden: true })).not.toMatch(/hunter2|a private value/);
  return error.cause;
}

describe.runIf(isInstalled('redis'))('logging in', () => {
  test('takes a password, and never shows a wrong one', async () => {
    const { url, address } = await temporary(startRedis({ password: 'p@ss/ word#' }));
    await expectToWork({ url });
    await expectToWork({ url: address, password: 'p@ss/ word#' });
    for (const wrong of [`redis://:hunter2@${address}`, `redis://app:hunter2@${address}`, address]) {
      const message = expect.stringContaining('Check the username and password');
      expect(await failureOf({ url: wrong })).toMatchObject({ code: 'BACKEND_REFUSED', message });
    }
  });

  test('does not show a password that the server repeats in its error', async () => {
    const { address } = await temporary(startRedis({ args: ['--rename-command', 'AUTH', ''] }));
    expect((await failureOf({ url: address, password: 'hunter2' })).message).toContain('unknown command');
  });

  test('accepts a password that is not needed, without a warning', async () => {
    const { address } = await temporary(startRedis());
    const warn = vi.spyOn(console, 'warn');
    onTestFinished(() => warn.mockRestore());
    await expectToWork({ url: address, password: 'spare' });
    expect(warn).not.toHaveBeenCalled();
  });

  test.for([[['+time', '+command|info', '+pexpire', '+persist']], [[]]])(
    'needs only the documented commands (%j)',
    async ([optional]) => {
      const server = await temporary(startRedis());
      const commands = [
        '+info',
        '+mget',
        '+set',
        '+del',
        '+eval',
        '+select',
        '+ping',
        '+publish',
        '+subscribe',
        ...optional!,
      ];
      await server.command('acl', 'setuser', 'app', 'on', '>secret', '~unstale:*', '&unstale:*', ...commands);
      const url = `redis://app:secret@${server.address}/1`;
      const { cache, errors } = await expectToWork({ url }, { local: { maxStaleness: 1 } });
      await cache.flush();
      await until('the subscription', async () => (await server.command('pubsub', 'channels')) !== '');
      expect(errors).toEqual([]);
    },
  );

  test('uses the chosen database, and never falls back to another', async () => {
    const server = await temporary(startRedis());
    await expectToWork({ url: `${server.url}/3` });
    expect((await failureOf({ url: `${server.url}/99` })).message).toContain('Choose a database that it has');
    expect((await server.command('info', 'keyspace')).match(/db\d+/g)).toEqual(['db3']);
  });

  test('connects to a Unix socket', async () => {
    const server = await temporary(startRedis({ args: ['--unixsocket', 'socket'] }));
    await expectToWork({ url: server.sandbox.path('socket') });
  });

  test.runIf(isInstalled('openssl'))('speaks TLS, and checks the certificate', async () => {
    const { url, ca } = await temporary(startRedis({ tls: true, password: 'hunter2' }));
    await expectToWork({ url, tls: { ca } });
    await expectToWork({ client: new Redis(url, { tls: { ca }, lazyConnect: true }) });
    expect((await failureOf({ url })).message).toMatch(/self.signed certificate/);
  });
});

describe.runIf(isInstalled('redis'))("the user's own client", () => {
  test('lends its login, database and prefix, and is left as it was', async () => {
    const server = await temporary(startRedis({ password: 'secret' }));
    const client = new Redis(server.url, { keyPrefix: 'shop:', db: 2, enableAutoPipelining: true });
    onTestFinished(() => client.disconnect());
    await client.set('unrelated', 'stays');
    const { cache, caches } = await expectToWork({ client });
    const keys = await client.keys('*');
    expect(keys.length).toBeGreaterThan(2);
    expect(keys.filter((key) => !key.startsWith('shop:'))).toEqual([]);

    await cache.flush();
    expect(await cache.get('key')).toBeUndefined();
    await caches.close();
    expect(await client.get('unrelated')).toBe('stays');
  });

  test('does not lend its habit of resending', async () => {
    const proxy = await proxyTo(await temporary(startRedis()));
    const client = new Redis(proxy.address, { lazyConnect: true, autoResendUnfulfilledCommands: true });
    const { cache, caches } = await expectToWork({ client });
    let deletes = 0;
    proxy.onRequest = (data) => (deletes += Number(data.includes('\r\ndel\r\n') && !data.includes(':second:')));
    void proxy.loseNextReply();
    await expect(cache.remove('key')).rejects.toMatchObject({ code: 'INVALIDATION_UNCONFIRMED' });
    await caches.getCache('second').set('key', 'on a new connection');
    expect({ deletes, status: client.status }).toEqual({ deletes: 1, status: 'wait' });
  });
});
