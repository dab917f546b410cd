import { expect, it } from 'vitest';
import { drizzle } from '../orms/drizzle.js';
import { knex } from '../orms/knex.js';
import { kysely } from '../orms/kysely.js';
import { sequelize } from '../orms/sequelize.js';
import { typeorm } from '../orms/typeorm.js';
import { type Context, openCaches } from '../support/harness.js';

/** Every result of one piece of work, and whether each page had to be loaded. */
async function play(orm, pages?) {
  const seen = [];
  const loads = [];
  async function look() {
    for (const id of [1, 2]) {
      const load = async () => (loads.push(id), JSON.stringify(await orm.read(id)) ?? 'nothing');
      seen.push(await (pages ? pages.getOrSet(`${id}`, load) : load()), JSON.stringify(await orm.read(id)));
    }
  }
  try {
    await orm.migrate();
    await look();
    seen.push(await orm.add('Ann', ['One', 'Two']), await orm.add('Bob', ['Three']));
    await look();
    const before = loads.length;
    await look();
    const reloads = loads.length - before;
    seen.push(await orm.rename(1, "It's new"));
    await look();
    await orm.renameInTransaction(2, 'Committed', look);
    await look();
    const abort = () => look().then(() => Promise.reject(new Error('Roll back.')));
    await expect(orm.renameInTransaction(3, 'Rolled back', abort)).rejects.toThrow('Roll back.');
    await look();
    seen.push(await orm.remove(1));
    await look();
    return { seen: JSON.stringify(seen, (_, value) => (typeof value === 'bigint' ? `${value}n` : value), 1), reloads };
  } finally {
    await orm.close();
  }
}

export function describeOrms({ driver, emptyDatabase }: Context, more = {}) {
  it.each(Object.entries({ kysely, drizzle, knex, sequelize, typeorm, ...more }))(
    '%s gets the results of the bare driver',
    async (_, open) => {
      const expected = await play(await open(driver.bare, await emptyDatabase(), driver.name));
      expect(expected.seen).toMatch(/It's new[^]*Committed/);
      for (const cacheTables of ['all', undefined]) {
        const caches = openCaches();
        const module = driver.wrap({ caches, resultCache: 'queries', cacheTables });
        const errors = [];
        module.on('error', ({ error }) => errors.push(error));
        const orm = await open(module, await emptyDatabase(), driver.name);
        expect(await play(orm, caches.getCache('pages'))).toEqual({ seen: expected.seen, reloads: 0 });
        expect(errors).toEqual([]);
        if (cacheTables) expect(module.stats().results.hits).toBeGreaterThanOrEqual(16);
      }
    },
  );
}
