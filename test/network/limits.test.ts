import { isInstalled, startRedis } from '@unstale/testing';
import { expect, test } from 'vitest';
import { tempDirectory } from '../../packages/backend-database/test/helpers.js';
import { startChild, temporary, TIMEOUT } from './helpers.js';

async function expectAMillionToFit(options) {
  const { code, output } = await startChild('use a million names', options).ended;
  expect({ code, output }).toEqual({ code: 0, output: '[["set","loaded"],[null,null],1000000,["last"]]\n' });
}

test.runIf(isInstalled('redis'))(
  'a million tags or keys fit in a heap of 256 MB on Redis',
  async () => {
    const { url } = await temporary(startRedis());
    await expectAMillionToFit({
      cacheConfigurations: { main: { backend: 'redis', options: { url, timeout: TIMEOUT } } },
    });
  },
  200_000,
);

test('a million tags or keys fit in a heap of 256 MB on the cache file', async () => {
  await expectAMillionToFit({ directory: tempDirectory().directory, cacheConfigurations: { main: {} } });
}, 200_000);
