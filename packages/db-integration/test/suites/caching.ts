import { createDatabase } from 'unstale/dbal';
import { expect, onTestFinished, test } from 'vitest';
import { createClient } from '../support/client.ts';
import { form, OPEN, select } from '../support/setup.ts';

const JOINED = 'SELECT p.name, t.title FROM people p JOIN teams t ON t.id = p.team_id ORDER BY p.id';

export function cachingSuite(setup) {
  test("a page is cached until a form, or the host's own code, writes to one of its tables", async () => {
    const { client, db } = await setup({ people: select(JOINED), person: form() }, OPEN);
    // A write that is put down to this table stays unseen, which shows that the page comes from the cache.
    await db.execute('CREATE TABLE notes (id INT)');
    const firstRow = async () => (await client.get('/people')).rows[0];
    expect(await firstRow()).toEqual(['Ann', 'Red']);
    await db.native("UPDATE teams SET title = 'Unseen' WHERE id = 1", [], { writes: ['notes'] });
    expect(await firstRow()).toEqual(['Ann', 'Red']);

    await client.submit('/person/edit?id=1', { name: 'Anne' });
    expect(await firstRow()).toEqual(['Anne', 'Unseen']);
    await db.execute("UPDATE teams SET title = 'Green' WHERE id = 1");
    expect(await firstRow()).toEqual(['Anne', 'Green']);
    await db.transaction((tx) => tx.delete('people', { id: 1 }));
    expect((await client.get('/people')).text).toContain('1–2 of 2');
  });

  test('visitors with different server-set values never share rows, and cannot set them', async () => {
    const team = { value: ({ request }) => request.headers.get('x-team') };
    const { app } = await setup({
      mine: select('SELECT name FROM people WHERE team_id = ###TS_WFQBE_TEAM### ORDER BY id', { markers: { team } }),
      like: select("SELECT name FROM people WHERE name LIKE '%###WFQBE_TEAM###%'", { markers: { team } }),
    });
    const [red, blue, nobody] = [{ 'x-team': '1' }, { 'x-team': '2' }, {}].map((headers) => createClient(app, headers));
    for (let round = 0; round < 2; round++) {
      const pages = await Promise.all([red, blue, nobody].map((client) => client.column('/mine?team=1&TEAM=1')));
      expect(pages).toEqual([['Ann', 'Bob'], ['Joanna'], []]);
    }
    expect((await blue.get('/mine?team=1&format=json')).body).toBe('[{"name":"Joanna"}]');
    expect(await nobody.column('/like?team=a')).toEqual([]);
    expect((await red.get('/mine')).headers.get('cache-control')).toBe('private, no-cache');
  });

  test('what a restarted host writes before it sets up its pages refreshes them too', async ({ skip }) => {
    const { client, url, create } = await setup({ people: select(JOINED) });
    skip(url.includes(':memory:'), 'A database in memory does not outlive its process.');
    expect(await client.column('/people')).toContain('Ann');
    const db = createDatabase({ url });
    onTestFinished(() => db.close());
    await db.delete('people', { id: 1 });
    expect(await createClient(create({ db })).column('/people')).toEqual(['Bob', 'Joanna']);
  });

  test('two databases that share a cache keep their pages apart', async () => {
    const queries = { people: select('SELECT name FROM people ORDER BY id') };
    const [one, two] = [await setup(queries), await setup(queries)];
    await two.db.update('people', { name: 'Zoe' }, { id: 1 });
    const other = createClient(one.create({ db: two.db }));
    expect([(await one.client.column('/people'))[0], (await other.column('/people'))[0]]).toEqual(['Ann', 'Zoe']);
  });

  test('a page that is often sent again follows a view that another process redefines', async ({ skip }) => {
    const { client, db, url, caches } = await setup({ names: select('SELECT name FROM names', { view: 'details' }) });
    skip(url.includes(':memory:'), 'A database in memory has no second connection.');
    const worker = createDatabase({ url });
    onTestFinished(() => worker.close());
    worker.addResultCache(caches.getCache('db_integration'));
    const expectName = async (name) => {
      for (let visit = 0; visit < 4; visit++) expect((await client.get('/names')).text).toContain(`name ${name}`);
    };
    await db.update('teams', { title: 'Ann' }, { id: 1 });
    await db.execute('CREATE VIEW names AS SELECT name FROM people WHERE id = 1');
    await expectName('Ann');
    await worker.execute('DROP VIEW names');
    await worker.execute('CREATE VIEW names AS SELECT title AS name FROM teams WHERE id = 1');
    await client.get('/names');
    await worker.update('teams', { title: 'Green' }, { id: 1 });
    await expectName('Green');
    await worker.update('teams', { title: 'Gold' }, { id: 1 });
    await expectName('Gold');
  });

  test('a writer that serves no pages refreshes them by adding their cache', async ({ skip }) => {
    const { client, url, caches } = await setup({ people: select(JOINED) });
    skip(url.includes(':memory:'), 'A database in memory has no second connection.');
    const worker = createDatabase({ url });
    onTestFinished(() => worker.close());
    worker.addResultCache(caches.getCache('db_integration'));
    expect(await client.column('/people')).toContain('Ann');
    await worker.delete('people', { id: 1 });
    expect(await client.column('/people')).not.toContain('Ann');
  });
}
