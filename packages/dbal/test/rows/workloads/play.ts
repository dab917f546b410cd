// Plays a workload against a result cache, and compares its hits with those of a perfect cache: one that misses only
// when a query is new or its rows have really changed.

export const range = (count, row) => Array.from({ length: count }, (_, i) => row(i + 1));

/** hot(n) is 1..n with a Zipf skew, any(n) is uniform, and next(name) counts up. */
function randomValues(seed) {
  const counters = {},
    sums = {};
  const unit = () => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return seed / 2 ** 32;
  };
  const any = (n) => 1 + Math.floor(unit() * n);
  const hot = (n) => {
    let sum = 0;
    sums[n] ??= Array.from({ length: n }, (_, i) => (sum += 1 / (i + 1)));
    const at = unit() * sums[n][n - 1];
    return 1 + sums[n].findIndex((bound) => bound >= at);
  };
  const pick = (choices) => {
    let at = unit() * choices.reduce((total, [weight]) => total + weight, 0);
    return choices.find(([weight]) => (at -= weight) < 0);
  };
  return { unit, any, hot, pick, next: (name) => (counters[name] = (counters[name] ?? 0) + 1) };
}

/**
 * `target` has write(sql, params), truth(sql, params) for an uncached read, and cached(sql, params), which gives
 * { rows, hit }. `ofPerfect` is the cache's hits as a share of the perfect cache's.
 */
export async function play(workload, target, { operations = 10000, writeShare = 0.1, seed = 1 } = {}) {
  const x = randomValues(seed),
    last = new Map(),
    count = { reads: 0, hits: 0, perfect: 0, stale: 0 };
  for (const sql of workload.schema) await target.write(sql, []);
  for (const [table, rows] of Object.entries(workload.data(x))) {
    const tuple = `(${rows[0].map(() => '?')})`;
    await target.write(`INSERT INTO ${table} VALUES ${rows.map(() => tuple)}`, rows.flat());
  }
  for (let done = 0; done < operations; done++) {
    const isWrite = x.unit() < writeShare;
    const [, sql, parameters] = x.pick(isWrite ? workload.writes : workload.reads),
      params = parameters(x);
    if (isWrite) {
      await target.write(sql, params);
      continue;
    }
    const { rows, hit } = await target.cached(sql, params);
    const truth = JSON.stringify(await target.truth(sql, params)),
      key = sql + params;
    count.reads++;
    if (hit) count.hits++;
    if (last.get(key) === truth) count.perfect++;
    if (JSON.stringify(rows) !== truth) count.stale++;
    last.set(key, truth);
  }
  return {
    hitRate: count.hits / count.reads,
    perfectRate: count.perfect / count.reads,
    ofPerfect: count.hits / count.perfect,
    stale: count.stale,
  };
}

/** A target for a database from `createDatabase`. */
export const throughDatabase = (db) => ({
  write: (sql, params) => db.execute(sql, params),
  truth: (sql, params) => db.query(sql, params),
  async cached(sql, params) {
    let hit = false;
    const stop = db.on('statement', (event) => void (hit = event.cache === 'hit'));
    const rows = await db.query(sql, params, { cache: true }).finally(stop);
    return { rows, hit };
  },
});
