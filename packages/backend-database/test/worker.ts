// One process on a shared cache file. It does what its arguments say, and reports to its parent.
import { appendFileSync } from 'node:fs';
import { once } from 'node:events';
import { createCacheManager } from '@unstale/manager';

const [task, directory] = process.argv.slice(2);
const cache = createCacheManager({ directory, cacheConfigurations: { main: {} } }).getCache('main');

const tasks = {
  async load() {
    const loader = async () => {
      appendFileSync(`${directory}/loads`, '.');
      process.send('loading');
      return (await once(process, 'message'))[0];
    };
    const value = cache.getOrSet('key', loader, { tags: ['tag'] });
    process.send('asked');
    process.send({ value: await value });
  },
  async hold() {
    await cache.set('key', 'old');
    process.send('holding');
    await once(process, 'message');
    process.send({ value: await cache.get('key') });
  },
  async write() {
    for (let round = 0; round < 100_000; round++) {
      await cache.set(`${process.pid} ${round}`, String(round).repeat(500), { tags: [`${process.pid} ${round}`] });
      if (round % 2) await cache.flushByTag(`${process.pid} ${round}`);
      await new Promise((resolve) => process.send(round, resolve));
    }
  },
};

await tasks[task]();
process.disconnect();
