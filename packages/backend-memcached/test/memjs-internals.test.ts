import { isInstalled, startMemcached } from '@unstale/testing';
import { expect, onTestFinished, test } from 'vitest';
import { openBackend, temporary } from '../../../test/network/helpers.js';
import { memcachedBackend } from '../src/index.js';
import { loadMemjs } from '../src/wire/memjs-internals.js';

const memjs = loadMemjs();
const { Server } = memjs;

const without = (member) =>
  function (...args) {
    const server = new Server(...args);
    return new Proxy(server, {
      has: (_, name) => name !== member && name in server,
      get: (_, name) => (name === member ? undefined : (server[name]?.bind?.(server) ?? server[name])),
    });
  };

test
  .runIf(isInstalled('memcached'))
  .each([
    ['Server', undefined],
    ...['sock', 'onError', 'username', 'password', '_socket'].map((member) => [`Server.${member}`, without(member)]),
  ])('connecting names %s when memjs lacks it', async (member, changed) => {
  const { address } = await temporary(startMemcached());
  memjs.Server = changed;
  onTestFinished(() => void (memjs.Server = Server));
  await expect(openBackend(memcachedBackend, { servers: [address] }).get('key')).rejects.toMatchObject({
    code: 'CLIENT_INCOMPATIBLE',
    message: expect.stringContaining(`memjs: it lacks ${member}. `),
  });
});
