import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { createDatabase, type Database, type Queryable } from '@unstale/dbal';
import { createCacheManager } from '@unstale/manager';
import { generateSchema } from './generated-schema.js';
import { type Call, generateRead, generateWrite, MAPPING } from './generated-statements.js';
import { seeded } from './random.js';

const READS = 50;
const FIRST_INSERTS = 16;
const WRITES = 50;

const inAnyOrder = (rows: object[]) => rows.map((row) => inspect(row)).sort();

/**
 * Plays one seed. After every write, each cached read and each loader's value must equal an uncached read, and the write
 * must have had the same outcome as in a second database, which has no cache.
 */
export async function playSeed(seed: number, engine: string, newUrl: () => Promise<string>) {
  const x = seeded(seed);
  const memory = { backend: 'transientMemory' } as const;
  const caches = createCacheManager({ cacheConfigurations: { queries: memory, pages: memory } });
  const options = { mapping: MAPPING, poolSize: 1, onConnect: engine === 'sqlite' ? ['PRAGMA synchronous = OFF'] : [] };
  const db = createDatabase({ ...options, url: await newUrl(), caches, resultCache: 'queries' });
  const twin = createDatabase({ ...options, url: await newUrl() });
  const { statements, native } = generateSchema(x, engine);
  const counts = { written: 0, hits: 0 };
  const story = (...calls: unknown[]) =>
    `Seed ${seed}\n${[...statements, ...native].join(';\n')}\n${inspect(calls, { depth: 4 })}`;

  async function write(calls: Call[], ending?: 'commit' | 'savepoint') {
    const outcome = await outcomeOf(db, calls, ending);
    assert.deepEqual(outcome, await outcomeOf(twin, calls, ending), story(calls));
    if (typeof outcome !== 'string') counts.written++;
  }

  try {
    for (const each of [db, twin]) {
      for (const sql of statements) await each.execute(sql);
      for (const sql of native) await each.native(sql);
    }
    for (let done = 0; done < FIRST_INSERTS; done++) await write([generateWrite(x, 'insert')]);
    const reads = Array.from({ length: READS }, () => generateRead(x));
    let calls: Call[] = [];
    for (let done = 0; done <= WRITES; done++) {
      for (const [at, { sql, params }] of reads.entries()) {
        const truth = await db.query(sql, params as never).catch(() => undefined);
        if (!truth) continue;
        const cached = await (at % 4 === 0
          ? caches.getCache<object[]>('pages').getOrSet(String(at), () => db.query(sql, params as never))
          : db.query(sql, params as never, { cache: true }));
        if (JSON.stringify(cached, stringify) !== JSON.stringify(truth, stringify))
          assert.deepEqual(inAnyOrder(cached), inAnyOrder(truth), story({ stale: sql, params }, { after: calls }));
      }
      const ending = x.chance(0.15) ? x.pick(['commit', 'savepoint'] as const) : undefined;
      calls = ending ? [generateWrite(x), generateWrite(x)] : [generateWrite(x)];
      await write(calls, ending);
    }
    counts.hits = db.stats().results.hits;
    return counts;
  } finally {
    await Promise.all([db.close(), twin.close()]);
    await caches.close();
  }
}

const stringify = (_: string, value: unknown) => (typeof value === 'bigint' ? String(value) : value);

/** What the writes returned, or the code of their error. With `savepoint`, the second one is rolled back. */
async function outcomeOf(db: Database, [first, second]: Call[], ending?: 'commit' | 'savepoint') {
  const run = (on: Queryable, { sql, params }: Call) =>
    sql.includes('RETURNING') ? on.query(sql, params as never) : on.execute(sql, params as never);
  const inTransaction = async (tx: Queryable) => {
    const result = await run(tx, first!);
    if (ending === 'commit') return [result, await run(tx, second!)];
    await tx.transaction((inner) => run(inner, second!).then(() => Promise.reject(new Error('Undo')))).catch(() => {});
    return result;
  };
  try {
    return await (ending ? db.transaction(inTransaction) : run(db, first!));
  } catch (error) {
    if (!(error as { code?: string }).code) throw error;
    return (error as { code: string }).code;
  }
}
