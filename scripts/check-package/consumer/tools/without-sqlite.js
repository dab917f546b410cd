// Run where better-sqlite3, or only its binary, is missing. The argument is the remedy that must be advised.
import assert from 'node:assert/strict';
import { setImmediate } from 'node:timers/promises';
import { createCacheManager } from 'unstale';
import { createDatabase } from 'unstale/dbal';

async function main(remedy) {
  const warnings = [];
  process.on('warning', ({ message }) => warnings.push(message));
  const caches = createCacheManager({ cacheConfigurations: { a: {}, b: {}, memory: { backend: 'transientMemory' } } });

  await caches.getCache('memory').set('key', 1);
  await setImmediate();
  assert.deepEqual(warnings, []);

  for (const name of ['a', 'a', 'b']) assert.equal(await caches.getCache(name).getOrSet('key', () => name), name);
  await setImmediate();
  assert.equal(warnings.length, 1);
  assert.match(warnings[0], remedy);
  await assert.rejects(
    caches.getCache('a').flush(),
    ({ message }) => remedy.test(message) && !/writable/.test(message),
  );
  assert.throws(() => createDatabase({ url: 'sqlite::memory:' }), { code: 'DRIVER_MISSING', message: remedy });
  await caches.close();
}

main(new RegExp(process.argv[2]));
