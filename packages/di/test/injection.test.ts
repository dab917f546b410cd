import { injectCache, registerCaches } from '@unstale/di';
import { createCacheManager } from '@unstale/manager';
import { container, injectable } from 'tsyringe';
import { expect, test, vi } from 'vitest';

@injectable()
class NewsService {
  constructor(@injectCache('news') readonly cache) {}
}

test('a service gets the named cache, and no other cache is built', () => {
  const unused = vi.fn();
  const caches = createCacheManager({
    cacheConfigurations: { news: { backend: 'null' }, unused: { backend: unused } },
  });
  const child = container.createChildContainer();
  registerCaches(child, caches);
  expect(child.resolve(NewsService).cache).toBe(caches.getCache('news'));
  expect(child.resolve('cache.news')).toBe(caches.getCache('news'));
  expect(unused).not.toHaveBeenCalled();
});

test('mistakes are named', () => {
  expect(() => container.resolve(NewsService)).toThrow(/cache\.news/);
  expect(() => registerCaches(createCacheManager(), container)).toThrow(/container first/);
  expect(() => injectCache('')).toThrow(/name of a cache/);
});
