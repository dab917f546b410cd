import { once } from 'node:events';
import { createServer } from 'node:http';
import { getRequestListener } from '@hono/node-server';
import { Hono } from 'hono';
import { createCacheManager } from 'unstale';
import { dbIntegration, html } from 'unstale/db-integration';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createClient } from './support/client.ts';
import { form, OPEN, PEOPLE, select, setup } from './support/setup.ts';

const MEMBERS = 'SELECT t.title, p.name, p.id FROM people p JOIN teams t ON t.id = p.team_id ORDER BY p.id';
const details = select('SELECT name FROM people WHERE id = ###WFQBE_ID###', { view: 'details' });

test('columns are labelled, hidden, formatted, linked and left blank when repeated', async () => {
  const columns = {
    title: { label: 'Team', blankRepeats: true },
    name: { link: { query: 'details', params: { id: 'id' } }, format: (name, { index }) => `${index + 1}. <${name}>` },
    id: { hidden: true },
  };
  const { client } = await setup({ members: select(MEMBERS, { columns, sortable: true }), details });
  const page = await client.get('/members');
  expect(page.headings).toEqual(['Team', 'name']);
  expect(page.rows).toEqual([
    ['Red', '1. <Ann>'],
    ['', '2. <Bob>'],
    ['Blue', '3. <Joanna>'],
  ]);
  expect((await client.get(page.link('2. <Bob>'))).text).toContain('name Bob');
  expect((await client.get('/members?format=csv')).body).toBe('Team,name\r\nRed,Ann\r\nRed,Bob\r\nBlue,Joanna\r\n');
  expect((await client.get('/members?sort=id')).status).toBe(400);
  expect([(await client.get('/details?id=99')).status, (await client.get('/details')).status]).toEqual([404, 400]);
});

test('templates, the empty text, the pager and the layout can be replaced', async () => {
  const people = select(PEOPLE, {
    pageSize: 2,
    emptyText: 'Nobody here',
    template: ({ rows, total, cell }) => html`<p>${total}: ${rows.map((_, index) => [cell(index, 'name'), ';'])}</p>`,
    hooks: { pager: ({ page, pageUrl }) => html`<a href="${pageUrl(page + 1)}">More</a>` },
  });
  const { client } = await setup(
    { people },
    { layout: ({ title, body }) => html`<main title="${title}">${body}</main>` },
  );
  const page = await client.get('/people');
  expect(page.body).toMatch(/^<main title="People">.*<p>4: Ann;Bob;<\/p>/s);
  expect((await client.get(page.link('More'))).body).toContain('Joanna;O&#39;Hara');
  expect((await client.get('/people?name=zz')).text).toContain('Nobody here');
});

test('hooks change the query and the rows for each request, also on a cache hit', async () => {
  const hooks = {
    beforeQuery: ({ sql, params }) => ({ sql: `${sql} AND active = :active`, params: { ...params, active: 1 } }),
    beforeShow: (row, { request }) => ({ ...row, name: `${row.name} for ${request.headers.get('x-user')}` }),
  };
  const { client, caches } = await setup({ people: select(PEOPLE) }, { hooks });
  expect((await client.get('/people?name=o', { 'x-user': 'a' })).rows.map((row) => row[1])).toEqual([
    'Joanna for a',
    "O'Hara 100% for a",
  ]);
  const { hits, misses } = caches.stats().db_integration;
  expect((await client.get('/people?name=o', { 'x-user': 'b' })).rows[0][1]).toBe('Joanna for b');
  expect(caches.stats().db_integration).toMatchObject({ hits: hits + 3, misses });
});

test('SQL and errors are shown only with debug', async () => {
  const broken = 'SELECT * FROM secret_table';
  const { client, failures } = await setup({
    a: select(PEOPLE, { debug: true }),
    b: select(broken),
    c: select(broken, { debug: true }),
  });
  expect((await client.get('/a?name=ann')).text).toMatch(/SELECT \* FROM people WHERE name LIKE :marker1 .* = %ann%/);
  const page = await client.get('/b');
  expect([page.status, page.text.includes('secret_table'), failures[0].code]).toEqual([
    500,
    false,
    'SQL_UNKNOWN_TABLE',
  ]);
  expect((await client.get('/c')).text).toContain('secret_table');
});

test('an export can come from another query, and has a limit', async () => {
  const queries = {
    people: select(PEOPLE, { export: { query: 'mails', formats: ['json'] } }),
    mails: select("SELECT email FROM people WHERE name LIKE '%###WFQBE_NAME###%'", { view: 'none' }),
    closed: select(PEOPLE, { export: false }),
  };
  const { client } = await setup(queries, { maxExportRows: 3 });
  expect((await client.get('/people?name=bob&format=json')).body).toBe('[{"email":"bob@example.com"}]');
  expect((await client.get('/people?format=json')).text).toContain('at most 3 rows');
  for (const path of ['/people?format=csv', '/closed?format=csv']) expect((await client.get(path)).status).toBe(400);
  expect((await client.get('/mails')).status).toBe(404);
});

test('the page size has a limit, and gives way to a marker of the same name', async () => {
  const sized = select('SELECT name FROM people WHERE LENGTH(name) = ###WFQBE_SIZE###');
  const { client } = await setup({ people: select(PEOPLE), sized }, { maxPageSize: 3 });
  expect(await client.column('/people?size=1000000')).toHaveLength(3);
  expect((await client.get('/sized?size=3&_size=1')).text).toContain('1–1 of 2');
});

test('other code gets the rows', async () => {
  const team = { value: ({ request }) => request.headers.get('x-team') };
  const mine = select('SELECT name FROM people WHERE team_id = ###TS_WFQBE_TEAM### AND id IN (###WFQBE_IDS###)');
  const { app } = await setup({ mine }, { markers: { team } });
  const request = new Request('http://localhost', { headers: { 'x-team': '1' } });
  expect(await app.rows('mine', { ids: [2, 3] }, { request })).toEqual([{ name: 'Bob' }]);
  expect(await app.rows('mine')).toEqual([]);
  await expect(app.rows('mine', { team: 2 })).rejects.toThrow('Unknown field "team"');
  await expect(app.rows('mien')).rejects.toThrow('Did you mean "mine"?');
});

test('with the cache down, pages are still served and a write is not reported as failed', async () => {
  const down = () => Promise.reject(new Error('The cache is down.'));
  const backend = () => ({ getMany: down, setMany: down, deleteMany: down, compareAndSetMany: down });
  const caches = createCacheManager({
    extensions: [dbIntegration],
    cacheConfigurations: { db_integration: { backend } },
  });
  onTestFinished(() => caches.close());
  const { client, failures } = await setup({ people: select(PEOPLE), person: form() }, { ...OPEN, caches });
  expect(await client.column('/people')).toHaveLength(4);
  expect((await client.submit('/person', { name: 'Eve' })).location).toBe('/person/done?id=5&_action=insert');
  expect(await client.column('/people')).toHaveLength(5);
  await client.submit('/admin/new/select', { name: 'saved', table: 'teams', intent: 'save' });
  expect(await client.column('/saved')).toHaveLength(2);
  expect(failures.at(-1).code).toBe('COMMITTED_NOT_INVALIDATED');
});

describe('mounted under /tools/db', () => {
  const queries = { people: select(PEOPLE, { pageSize: 1 }), person: form({ redirect: { query: 'people' } }) };
  test.each([
    ['by route', (create) => new Hono().route('/tools/db', create())],
    ['by a host that cuts the path', (create) => new Hono().mount('/tools/db', create().fetch)],
    ['by basePath', (create) => create({ basePath: '/tools/db/' })],
  ])('%s, links and redirects stay there', async (_, mount) => {
    const client = createClient(mount((await setup(queries, OPEN)).create));
    const page = await client.get('/tools/db/people');
    expect(page.link('Next')).toBe('/tools/db/people?page=2');
    expect((await client.get(page.resolve(/href="([^"]*css[^"]*)"/.exec(page.body)[1]))).body).toContain('.dbi');
    expect((await client.get(page.link('DB Integration'))).link('People')).toBe('/tools/db/people');
    expect((await client.submit('/tools/db/person/edit?id=1')).location).toBe('/tools/db/people');
    expect((await client.get('/tools/db/admin/tables/default/teams')).link('Caches')).toBe('/tools/db/admin/caches');
  });
});

test('behind a Node host that cuts the path, as Express does, pages and forms work unless it reads the body', async () => {
  const queries = { people: select(PEOPLE), person: form({ redirect: { query: 'people' } }) };
  const { app, failures } = await setup(queries, { ...OPEN, basePath: '/tools/db' });
  const listener = getRequestListener(app.fetch, { overrideGlobalObjects: false });
  const server = createServer(async (request, response) => {
    request.url = request.url.slice('/tools/db'.length) || '/';
    if (request.headers['x-parse']) await request.toArray();
    await listener(request, response);
  }).listen(0, '127.0.0.1');
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, 'listening');
  const origin = `http://127.0.0.1:${server.address().port}`;
  const client = createClient({ fetch: (request) => fetch(request, { redirect: 'manual' }) });
  expect((await client.get(`${origin}/tools/db`)).link('People')).toBe(`${origin}/tools/db/people`);
  const page = await client.get(`${origin}/tools/db/person`);
  expect((await page.submit({ name: 'Eve' })).location).toBe(`${origin}/tools/db/people`);
  expect((await page.submit({ name: 'Eve' }, { 'x-parse': '1' })).status).toBe(500);
  expect(failures[0].message).toContain('before any body parser');
});

test('an authorize that reads the form is named as the cause', async () => {
  const { client, failures } = await setup(
    { person: form() },
    { authorize: (request) => request.text().then(() => true) },
  );
  expect((await client.submit('/person', { name: 'Eve' })).status).toBe(500);
  expect(failures[0].message).toContain('request.clone()');
});

test("paths that are not its own are left to the host's routes", async () => {
  const { app, client } = await setup({ people: select(PEOPLE) });
  const host = createClient(new Hono().route('/', app).get('/about', (context) => context.text('About')));
  expect((await host.get('/about')).body).toBe('About');
  for (const path of ['/about', '/constructor', '/__proto__', '/people/x', '/a/b/c', '/%00', '/%E0', '//x']) {
    expect((await client.get(`http://localhost${path}`)).status).toBe(404);
  }
  expect((await client.post('/people', '')).status).toBe(405);
});
