import assert from 'node:assert/strict';
import { createCacheManager, loadConfig } from 'unstale';
import { createDatabase } from 'unstale/dbal';

const config = await loadConfig();
const caches = createCacheManager(config);
const db = createDatabase({ ...config.database, caches });

assert.deepEqual(await caches.getCache('pages').getMany(['news', 'about']), [undefined, 'kept']);
const rows = await db.query('SELECT title FROM pages ORDER BY uid', [], { cache: true });
assert.deepEqual(rows, [{ title: 'Home' }, { title: 'News' }]);

await db.close();
await caches.close();
