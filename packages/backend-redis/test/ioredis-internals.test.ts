import { createRequire } from 'node:module';
import { isInstalled, startRedis } from '@unstale/testing';
import { Cluster, Redis } from 'ioredis';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { openBackend, temporary } from '../../../test/network/helpers.js';
import { redisBackend } from '../src/index.js';
import { readSettings } from '../src/settings/from-options.js';

const read = (client) => readSettings({ client }, 'the test');
const incompatible = (member) =>
  expect.objectContaining({ code: 'CLIENT_INCOMPATIBLE', message: expect.stringContaining(member) });

test('a Cluster that hides its nodes is refused, not taken for a server on localhost', () => {
  const client = new Cluster(['cache.example'], { lazyConnect: true });
  expect(read(client)).toMatchObject({ kind: 'cluster', seeds: [{ host: 'cache.example' }] });
  delete client.startupNodes;
  expect(() => read(client)).toThrow(incompatible('Cluster.startupNodes'));
});

describe.runIf(isInstalled('redis'))('on a server', () => {
  test('a client that hides its database is refused', async () => {
    const client = new Redis((await temporary(startRedis())).url);
    onTestFinished(() => client.disconnect());
    await client.select(3);
    expect(read(client).login.database).toBe(3);
    const changed = Object.create(client, { condition: { value: {} } });
    expect(() => read(changed)).toThrow(incompatible('Redis.condition.select'));
  });

  test('connecting fails at once if ioredis reads its socket in another way', async () => {
    const { url } = await temporary(startRedis());
    const { prototype } = createRequire(import.meta.url)('ioredis').Redis;
    const { connect } = prototype;
    const spy = vi.spyOn(prototype, 'connect').mockImplementation(async function () {
      await connect.call(this);
      this.stream.removeAllListeners('data');
    });
    onTestFinished(() => spy.mockRestore());
    await expect(openBackend(redisBackend, { url }).get('key')).rejects.toEqual(incompatible('"data" listener'));
  });
});
