import { redisBackend } from '@unstale/backend-redis';
import { isInstalled, startRedis, until } from '@unstale/testing';
import { describe, expect, test } from 'vitest';
import { openBackend, openProcess, proxyTo, temporary } from '../../../test/network/helpers.js';

function listen(url: string, options = {}) {
  const opened = openBackend(redisBackend, { url, ...options });
  const heard: string[] = [];
  opened.backend.subscribe!(
    (message) => heard.push(message),
    () => heard.push('(gap)'),
  );
  return { ...opened, heard };
}

describe.runIf(isInstalled('redis'))('pub/sub', () => {
  test("drops another process's local copies at once, and only those of that cache", async () => {
    const server = await temporary(startRedis());
    const open = () => openProcess('redis', { url: server.url }, { local: { maxStaleness: 3600 } });
    const [writer, reader] = [open(), open()];
    const second = reader.caches.getCache('second');
    await writer.cache.set('key', 'old');
    await second.set('key', 'kept');
    await until('the subscriptions', async () => (await server.command('client', 'list')).includes('sub=2'));
    await until('local copies', async () => {
      await server.command('config', 'resetstat');
      expect([await reader.cache.get('key'), await second.get('key')]).toEqual(['old', 'kept']);
      return !(await server.command('info', 'commandstats')).includes('mget');
    });

    // From here on, a value can only come from a local copy.
    await server.command('flushall');
    await writer.cache.flush();
    await until('the message', async () => (await reader.cache.get('key')) === undefined);
    expect(await second.get('key')).toBe('kept');
  });

  test('reports a gap when the link breaks, and again once it is subscribed anew', async () => {
    const server = await temporary(startRedis());
    const { backend, heard, errors, clock } = listen(server.url);
    await until('the subscription', () => heard.length === 1);
    await server.kill();
    await until('the loss', () => heard.length === 2);
    await clock.advance(5);
    await server.restart();
    await until('the new subscription', async () => (await clock.advance(0.5), heard.length === 3));
    backend.publish!('héllo');
    await until('the message', () => heard.length === 4);
    expect(heard).toEqual(['(gap)', '(gap)', '(gap)', 'héllo']);
    expect(errors).toMatchObject([{ code: 'SUBSCRIPTION_LOST' }]);
  });

  test('replaces a link that has gone silent', async () => {
    const proxy = await proxyTo(await temporary(startRedis()));
    const { heard, clock } = listen(proxy.address, { timeout: 10 });
    await until('the subscription', () => heard.length === 1);
    proxy.hold('replies', { openOnly: true });
    await until('the missed ping', async () => (await clock.advance(2), heard.length > 1));
    await until('the new subscription', async () => (await clock.advance(0.1), heard.length > 2));
    expect(proxy.connections).toBeGreaterThan(1);
  });

  test("keeps a server's databases apart", async () => {
    const server = await temporary(startRedis());
    const [first, second] = [listen(`${server.url}/1`), listen(`${server.url}/2`)];
    await until('the subscriptions', () => first.heard.length + second.heard.length === 2);
    first.backend.publish!('one');
    await until('the first message', () => first.heard.length === 2);
    second.backend.publish!('two');
    await until('the second message', () => second.heard.length > 1);
    expect(second.heard).toEqual(['(gap)', 'two']);
  });
});
