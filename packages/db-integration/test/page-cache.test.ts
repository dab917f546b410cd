import { join } from 'node:path';
import { createCacheManager } from 'unstale';
import { dbIntegration, html } from 'unstale/db-integration';
import { createDatabase } from 'unstale/dbal';
import { ManualClock } from 'unstale/testing';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createClient } from './support/client.ts';
import { form, OPEN, PEOPLE, select, setup, setupWith, temporaryDirectory } from './support/setup.ts';

const userOf = ({ request }) => request.headers.get('x-user');
const unseen = (db, name) => db.native('UPDATE people SET name = ? WHERE id = 1', [name], { writes: ['teams'] });

function memoryCaches(options) {
  const cacheConfigurations = { db_integration: { backend: 'transientMemory' } };
  const caches = createCacheManager({ extensions: [dbIntegration], cacheConfigurations, ...options });
  onTestFinished(() => caches.close());
  return caches;
}

async function warm(client, path) {
  await client.get(path);
  return client.get(path);
}

test('a page that is asked for again costs one read, and no query', async () => {
  const { client, db, caches } = await setup({ people: select(PEOPLE) });
  const first = await client.get('/people?name=ann');
  await client.get('/people?name=ann');
  const before = { ...caches.stats().db_integration };
  const asked = [vi.spyOn(db, 'query'), vi.spyOn(db, 'describe')];
  const again = await client.get('/people?name=ann');
  expect([again.body, [...again.headers]]).toEqual([first.body, [...first.headers]]);
  expect(caches.stats().db_integration).toMatchObject({ hits: before.hits + 1, misses: before.misses });
  for (const spy of asked) expect(spy).not.toHaveBeenCalled();
});

const toUser = (_row, context) => `/by/${userOf(context)}`;
const isAnn = (context) => userOf(context) === 'ann';
const toForm = { label: 'Edit', to: { query: 'person', action: 'edit', params: { id: 'id' } } };

test.each([
  ['a formatter', { columns: { name: { format: (_name, context) => userOf(context) } } }],
  ['a column link', { columns: { name: { link: toUser } } }],
  ['a row link', { rowLinks: [{ label: 'Mine', to: toUser }] }],
  ['a link beside the title', { links: [{ label: 'Mine', to: toUser }] }],
  ['a template', { template: ({ cell }, context) => html`${cell(0, 'name')} ${userOf(context)}` }],
  [
    'a formatter inside a template',
    { template: ({ cell }) => cell(0, 'name'), columns: { name: { format: (_name, context) => userOf(context) } } },
  ],
  ['the pager', { hooks: { pager: ({ standard }, context) => [standard, userOf(context)] } }],
  ['a default', { markers: { name: { default: userOf } } }],
  ['beforeShow', { hooks: { beforeShow: (row, context) => void (row.name += userOf(context)) } }],
  [
    'beforeShow, with a date',
    { hooks: { beforeShow: (row, context) => ({ ...row, born: new Date(isAnn(context) ? 0 : 1000) }) } },
  ],
  [
    'beforeQuery',
    {
      hooks: {
        beforeQuery(query, context) {
          if (isAnn(context)) query.sql += ' AND id = 1';
        },
      },
    },
  ],
  ['the menu', {}, { menu: [{ label: 'Mine', to: toUser }] }],
  ['the layout', {}, { layout: ({ body }, context) => [userOf(context), body] }],
  ['authorize', { rowLinks: [toForm] }, { authorize: (request) => isAnn({ request }) }],
  ['permit', { hooks: { permit: isAnn } }],
])('visitors get their own pages when they differ by %s', async (_, more, options = {}) => {
  const queries = (cache) => ({
    people: select(PEOPLE, { ...more, cache }),
    find: { type: 'search', query: 'people' },
    person: form(),
  });
  const { app, create } = await setup(queries({}), options);
  const uncached = create({ queries: queries(false) });
  for (const path of ['/people', '/find']) {
    const pageOf = async (site, user) => (await createClient(site, { 'x-user': user }).get(path)).body;
    const expected = { ann: await pageOf(uncached, 'ann'), bob: await pageOf(uncached, 'bob') };
    expect(expected.ann).not.toBe(expected.bob);
    const users = ['ann', 'ann', 'ann', 'bob', 'bob', 'bob', 'ann', 'bob'];
    for (const user of users) expect(await pageOf(app, user)).toBe(expected[user]);
    expect(await Promise.all(users.map((user) => pageOf(app, user)))).toEqual(users.map((user) => expected[user]));
  }
});

test('functions run exactly once for each request', async () => {
  let [calls, suffix] = [[], ''];
  const noting = (name, result) => (value) => (calls.push(name), result?.(value));
  const people = select('SELECT name FROM people WHERE id = 1', {
    hooks: { permit: noting('permit', () => true), beforeQuery: noting('query'), beforeShow: noting('show') },
    columns: { name: { format: noting('format', (name) => name + suffix) } },
  });
  const { client } = await setup({ people });
  for (suffix of ['', '', '', '!', '?', '']) {
    calls = [];
    expect([await client.column('/people'), calls]).toEqual([[`Ann${suffix}`], ['permit', 'query', 'show', 'format']]);
  }
});

test('the language, the options of a search and a link to a saved query stay current', async () => {
  const { client, db } = await setup(
    {
      people: select(PEOPLE),
      teams: select('SELECT title FROM teams', { view: 'none' }),
      find: { type: 'search', query: 'people', fields: { name: { options: { query: 'teams' } } } },
    },
    { ...OPEN, languages: ['en', 'de'] },
  );
  await warm(client, '/find');
  expect((await client.get('/find', { 'accept-language': 'de' })).text).toContain('Suchen');
  await db.insert('teams', { title: 'Green' });
  expect((await client.get('/find')).text).toContain('Green');

  const save = (path, values) => client.submit(path, { ...values, intent: 'save' });
  await save('/admin/new/form', { name: 'person', table: 'people' });
  await save('/admin/new/select', { name: 'list', mode: 'sql', sql: PEOPLE, form: 'person', keyColumn: 'id' });
  expect((await warm(client, '/list')).link('Delete')).toBeDefined();
  await save('/admin/queries/person', { delete: undefined });
  expect((await client.get('/list')).link('Delete')).toBeUndefined();
  await save('/admin/queries/list', { sql: 'SELECT id FROM teams' });
  expect((await client.get('/list')).rows).toHaveLength(3);
});

test('a write that commits while a page is being rendered is not hidden', async () => {
  const { client, db } = await setup({ people: select(PEOPLE) });
  const query = db.query.bind(db);
  const spy = vi.spyOn(db, 'query').mockImplementation(async (sql, ...rest) => {
    const rows = await query(sql, ...rest);
    if (sql.includes('LIMIT')) await db.update('people', { name: 'Anne' }, { id: 1 });
    return rows;
  });
  expect((await client.column('/people', 1))[0]).toBe('Ann');
  spy.mockRestore();
  expect((await client.column('/people', 1))[0]).toBe('Anne');
});

test('flushes reach a page, and one that is not repeatable is read each time', async () => {
  const { client, db, caches } = await setup({
    people: select(PEOPLE, { cache: { tags: ['mine'] } }),
    dated: select('SELECT name FROM people WHERE born < NOW() OR id = ###WFQBE_ID###'),
    either: select('SELECT name FROM people WHERE RAND() < ###WFQBE_CHANCE###'),
  });
  const flushes = [
    () => caches.flushCachesByTags(['mine']),
    () => caches.flushCachesInGroup('pages'),
    () => db.invalidateTables(['people']),
  ];
  for (const [index, flush] of flushes.entries()) {
    await warm(client, '/people');
    await unseen(db, `Ann ${index}`);
    expect(await client.column('/people', 1)).not.toContain(`Ann ${index}`);
    await flush();
    expect(await client.column('/people', 1)).toContain(`Ann ${index}`);
  }
  await warm(client, '/either');
  for (const path of ['/dated', '/either?chance=2']) {
    await warm(client, path);
    await unseen(db, path);
    expect(await client.column(path)).toContain(path);
  }
});

test('a page ends with the lifetime of its rows, also when they are older than it', async () => {
  const clock = new ManualClock();
  const people = select(PEOPLE, { cache: { lifetime: '100s' } });
  const { client, db } = await setup({ people }, { caches: memoryCaches({ clock }) });
  await client.get('/people');
  await unseen(db, 'Anne');
  await clock.advance(99);
  expect((await warm(client, '/people?page=1')).text).not.toContain('Anne');
  await clock.advance(2);
  expect((await client.get('/people?page=1')).text).toContain('Anne');
});

test('without dependency tracking, pages are rendered from cached rows and follow writes', async () => {
  const { client, db } = await setup(
    { people: select(PEOPLE) },
    { caches: memoryCaches({ trackDependencies: false }) },
  );
  await warm(client, '/people');
  await unseen(db, 'Unseen');
  expect(await client.column('/people', 1)).toContain('Ann');
  await db.update('people', { name: 'Anne' }, { id: 1 });
  expect(await client.column('/people', 1)).toContain('Anne');
});

test('a stored page is never sent to a visitor who reads the same text as another number', async () => {
  const { client } = await setup({ q: select('SELECT name FROM people WHERE id < ###WFQBE_ID###') });
  expect((await warm(client, '/q?id=2,500')).rows).toHaveLength(4);
  expect((await client.get('/q?id=2,500', { 'accept-language': 'de' })).status).toBe(400);
});

test('a new process uses the cached rows, unless it wrote before it had their cache', async () => {
  const url = `sqlite:${join(temporaryDirectory(), 'site.db')}`;
  const { client, create, caches, db } = await setupWith(() => url)({ people: select(PEOPLE) });
  const start = async (prepare) => {
    const own = createDatabase({ url });
    onTestFinished(() => own.close());
    await prepare(own);
    return (await createClient(create({ db: own })).column('/people', 1))[0];
  };
  await client.get('/people');
  await unseen(db, 'Unseen');
  const flush = vi.spyOn(caches.getCache('db_integration'), 'flush');
  expect(await start((own) => own.query('SELECT 1'))).toBe('Ann');
  expect(flush).not.toHaveBeenCalled();
  expect(await start((own) => own.executeScript("UPDATE people SET name = 'Script'"))).toBe('Script');
  expect(await start((own) => own.native("UPDATE people SET name = 'Native'"))).toBe('Native');
  expect(await start((own) => own.transaction((tx) => tx.update('people', { name: 'Tx' }, { id: 1 })))).toBe('Tx');
});
