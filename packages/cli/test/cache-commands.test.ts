import { freePort, isInstalled, startRedis } from '@unstale/testing';
import { describe, expect, it, onTestFinished } from 'vitest';
import { project } from './project.js';

const CACHES = {
  pages: { groups: ['content'] },
  menus: { groups: ['content', 'system'] },
  routes: { groups: ['system'] },
};
const NAMES = Object.keys(CACHES);

async function filledSite(more = {}) {
  const site = project({ 'unstale.config.json': { cacheConfigurations: { ...CACHES, ...more } }, 'deep/file': '' });
  const { caches } = await site.open();
  for (const name of NAMES) await caches.getCache(name).set('key', 1, { tags: [`tag-${name}`, 'shared'] });
  async function survivors() {
    const present = await Promise.all(NAMES.map((name) => caches.getCache(name).has('key')));
    return NAMES.filter((_, index) => present[index]);
  }
  return { ...site, caches, survivors };
}

const deadRedis = async () => ({
  backend: 'redis',
  options: { url: `redis://:hunter2@127.0.0.1:${await freePort()}` },
});

describe('flushing', () => {
  it.each([
    ['cache:flush', []],
    ['cache:flush pages,routes', ['menus']],
    ['cache:flush pages menus', ['routes']],
    ['cache:flush --group system', ['pages']],
    ['cache:flush -g all', []],
    ['cache:flushtags tag-pages,tag-routes', ['menus']],
    ['cache:flushtags shared --groups content', ['routes']],
    ['cache:flushtags shared -g content,system', []],
    ['cache:gc', NAMES],
  ])('%s reaches a running application, from any folder', async (args, survivors) => {
    const site = await filledSite();
    expect(await site.run(args, { cwd: 'deep' })).toMatchObject({ code: 0, stderr: '' });
    expect(await site.survivors()).toEqual(survivors);
  });

  it.each([
    ['cache:flush pages routs', 'NO_SUCH_CACHE', 'routes'],
    ['cache:flushtags shared --groups content,systen', 'NO_SUCH_GROUP', 'system'],
  ])('%s flushes nothing', async (args, code, suggestion) => {
    const site = await filledSite();
    expect(await site.json(args)).toMatchObject({
      code: 1,
      error: { code, message: expect.stringContaining(`"${suggestion}"?`) },
    });
    expect(await site.survivors()).toEqual(NAMES);
  });

  it('goes on past a broken cache, and fails', async () => {
    const site = await filledSite({ broken: await deadRedis() });
    const result = await site.json('cache:flush');
    expect(result).toMatchObject({ code: 1, ok: false, error: { code: 'FLUSH_FAILED' } });
    expect(result.caches.map(({ status }) => status)).toEqual([
      'unreachable',
      'flushed',
      'flushed',
      'flushed',
      'failed',
    ]);
    expect(JSON.stringify(result)).not.toContain('hunter2');
    expect(await site.survivors()).toEqual([]);
  });

  it('says that it cannot reach memory, and fails if that cache was named', async () => {
    const site = await filledSite({ runtime: { backend: 'transientMemory' } });
    const stdout = expect.stringMatching(/runtime +unreachable: .*another process's memory/);
    expect(await site.run('cache:flush')).toMatchObject({ code: 0, stdout });
    expect(await site.run('cache:flush runtime')).toMatchObject({ code: 1, stdout });
  });

  it.runIf(isInstalled('redis'))('reaches Redis', async () => {
    const redis = await startRedis();
    onTestFinished(() => redis.stop());
    const site = await filledSite({ pages: { backend: 'redis', options: { url: redis.url, timeout: 30 } } });
    expect(await site.survivors()).toEqual(NAMES);
    expect((await site.run('cache:flushtags tag-pages')).code).toBe(0);
    expect(await site.survivors()).toEqual(['menus', 'routes']);
  });
});

const withExtensions = (overrides) =>
  project({
    'unstale.config.mjs': `export default {
      extensions: [
        { name: 'news', cacheConfigurations: { news: { groups: ['content'], defaultLifetime: 60 } },
          warmup: (caches) => caches.getCache('news').getOrSet('front', () => 'warm') },
        { name: 'shop', cacheConfigurations: { shop: { groups: ['sales'] } }, warmup() { throw new Error('closed'); } },
      ],
      cacheConfigurations: ${JSON.stringify(overrides)},
    };`,
  });

describe('cache:warmup', () => {
  it("fills a group's caches for the application", async () => {
    const site = withExtensions({});
    expect(await site.run('cache:warmup --group content')).toMatchObject({
      code: 0,
      stdout: 'news  warmed: 1 load, 0 sets\n',
    });
    expect(await (await site.open()).caches.getCache('news').get('front')).toBe('warm');
  });

  it('fails when an extension does, or when nothing could be stored', async () => {
    const failure = (message) => ({
      code: 1,
      error: { code: 'WARMUP_FAILED', message: expect.stringMatching(message) },
    });
    expect(await withExtensions({}).json('cache:warmup')).toMatchObject(failure(/"shop".*closed/));
    const outage = withExtensions({ news: await deadRedis() });
    expect(await outage.json('cache:warmup -g content')).toMatchObject(failure(/"news" could not be filled/));
  });
});

describe('cache:list', () => {
  it('shows backends, groups, reachability and the source of each setting', async () => {
    const site = withExtensions({ news: await deadRedis() });
    expect(await site.json('cache:list')).toMatchObject({
      code: 0,
      caches: [
        { name: 'dbal', reachable: false, status: 'unreachable' },
        {
          name: 'news',
          backend: 'redis',
          groups: ['content'],
          reachable: false,
          status: 'failed',
          settings: {
            backend: { source: 'override' },
            defaultLifetime: { value: 60, source: 'extension news' },
            frontend: { value: 'variable', source: 'default' },
            'options.url': { value: expect.stringMatching(/^redis:\/\/\*\*\*@127/) },
          },
        },
        { name: 'shop', backend: 'database', reachable: true },
      ],
    });
    const { code, stdout } = await site.run('cache:list --check');
    expect([code, stdout]).toEqual([1, expect.stringMatching(/groups +content +extension news/)]);
    expect(stdout).not.toContain('hunter2');
  });

  it("hides a custom backend's credentials, whatever it calls them", async () => {
    const options = "{ auth: 'hunter2', tls: { key: 'hunter2' }, servers: ['ann:hunter2@host:1'], pin_secret: 4711 }";
    const source = `export default { cacheConfigurations: { own: { backend: () => ({}), options: ${options} } } };`;
    const { stdout } = await project({ 'unstale.config.mjs': source }).run('cache:list');
    expect(stdout).toContain('***@host:1');
    expect(stdout).not.toMatch(/hunter2|4711/);
  });
});
