import { defineExtension } from '@unstale/manager';

export const CACHE_NAME = 'db_integration';

/** Registers the cache `db_integration`, in the group `pages`, which holds pages and their rows. */
export const dbIntegration = defineExtension({
  name: 'db_integration',
  cacheConfigurations: { [CACHE_NAME]: { groups: ['pages'] } },
});
