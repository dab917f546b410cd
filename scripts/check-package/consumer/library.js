import assert from 'node:assert/strict';
import { createCacheManager, loadConfig, UnstaleError } from 'unstale';
import { createDatabase } from 'unstale/dbal';
import { parse } from 'unstale/sql';
import { createTypo3Db } from 'unstale/typo3';

const config = await loadConfig();
const caches = createCacheManager(config);
const db = createDatabase({ ...config.database, caches });

const pages = caches.getCache('pages');
await pages.set('news', 'old', { tags: ['news'] });
await pages.set('about', 'kept');
assert.equal(await pages.get('news'), 'old');

await db.execute('CREATE TABLE pages (uid INT PRIMARY KEY, title VARCHAR(50))');
assert.equal(await createTypo3Db(db).exec_INSERTquery('pages', { uid: 1, title: 'Home' }), true);
assert.deepEqual(await db.query('SELECT title FROM pages ORDER BY uid', [], { cache: true }), [{ title: 'Home' }]);

// There is one copy of the core, whichever subpath leads to it.
assert.throws(() => parse('SELECT FROM'), UnstaleError);

// The optional peers are not installed, so neither of these gets as far as connecting.
const postgres = async () => createDatabase({ url: 'postgres://127.0.0.1:1/none' }).query('SELECT 1');
await assert.rejects(postgres, /npm install pg/);
assert.throws(() => createCacheManager({ telemetry: true }), /npm install @opentelemetry\/api/);

await db.close();
await caches.close();
