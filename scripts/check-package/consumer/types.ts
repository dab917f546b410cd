import { createCacheManager } from 'unstale';
import { createDatabase } from 'unstale/dbal';

const cache = createCacheManager().getCache<number>('counts');
export const count: number | undefined = await cache.get('key');
// @ts-expect-error The value type arrives, and is not `any`.
await cache.set('key', 'text');
// @ts-expect-error So do the options.
createDatabase({ url: 5 });
