import { createDatabase } from '@unstale/dbal';
import { createCacheManager } from '@unstale/manager';

const [url, sql, directory] = process.argv.slice(2);
const cacheConfigurations = { dbal: { backend: 'database' }, queries: {} } as const;
const caches = directory ? createCacheManager({ directory, cacheConfigurations }) : undefined;
const db = createDatabase({ url, caches, resultCache: caches && 'queries' });
const rows = await db.query(sql!, [], { cache: caches !== undefined });
console.log(JSON.stringify({ rows, stats: db.stats() }));
