import { defineExtension } from '@unstale/manager';

/** The extension says which caches it needs. Whoever runs the site may move them to another backend. */
export const newsExtension = defineExtension({
  name: 'news',
  cacheConfigurations: {
    news_pages: { backend: 'transientMemory', groups: ['pages'] },
    news_queries: { backend: 'transientMemory', groups: ['pages'] },
  },
});
