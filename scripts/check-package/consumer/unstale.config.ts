import { defineConfig } from 'unstale/config';

export default defineConfig({
  cacheConfigurations: { pages: {}, queries: {} },
  database: { url: 'sqlite:site.db', resultCache: 'queries' },
});
