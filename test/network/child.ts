// None of these closes its manager: the process has to end by itself.
import { createCacheManager } from 'unstale';

const [task, options] = [process.argv[2]!, JSON.parse(process.argv[3]!)];
const caches = createCacheManager(options);

const tasks: Record<string, () => Promise<unknown>> = {
  async 'use every cache'() {
    const answers = [];
    for (const name of Object.keys(options.cacheConfigurations)) {
      const cache = caches.getCache(name);
      for (let round = 0; round < 20; round++) await cache.remove('key').catch(() => {});
      await cache.getOrSet('key', () => 'first');
      answers.push(await cache.getOrSet('key', () => 'second'));
    }
    return answers.join(' ');
  },
  async 'run a query'() {
    const { createDatabase } = await import('unstale/dbal');
    const db = createDatabase({ url: process.argv[4]!, caches });
    const rows = await db.query('SELECT CONCAT(title, ?) AS text FROM pages WHERE uid = ?', ['!', 1]);
    await db.close();
    return JSON.stringify({ rows, ...db.stats().statements });
  },
  async 'use a million names'() {
    const cache = caches.getCache('main');
    const names = Array.from({ length: 1e6 }, (_, index) => `product:${index}`);
    await cache.set('tagged', 'set', { tags: names });
    await cache.getOrSet('loaded', ({ addTags }) => (addTags(names), 'loaded'));
    await cache.set(names.at(-1), 'last');
    const before = await cache.getMany(['tagged', 'loaded']);
    await cache.flushByTag(names[654_321]);
    const values = await cache.getMany(names);
    return JSON.stringify([before, await cache.getMany(['tagged', 'loaded']), values.length, values.filter(Boolean)]);
  },
  'load for ever': () =>
    caches.getCache('main').getOrSet('key', () => {
      console.log('loading');
      return new Promise(() => setInterval(() => {}, 1000));
    }),
};

console.log(await tasks[task]!());
