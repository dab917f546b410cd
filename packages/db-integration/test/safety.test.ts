import { html as honoHtml } from 'hono/html';
import { html } from 'unstale/db-integration';
import { expect, test } from 'vitest';
import { createClient } from './support/client.ts';
import { form, OPEN, PEOPLE, select, setup } from './support/setup.ts';

const TABLE = '/admin/tables/default/people';
const WRITING = ['/person', '/person/edit?id=1', '/person/delete?id=1', '/admin/new/select', '/admin/caches'].concat(
  ['structure', 'drop?column=born', 'insert', 'edit?id=1', 'delete?id=1'].map((step) => `${TABLE}/${step}`),
);
const CLOSED = [
  ...WRITING,
  '/person/edit?id=99',
  '/admin',
  '/admin/',
  '/%61dmin',
  '/admin/tables',
  TABLE,
  '/admin/queries/x',
];
const queries = { people: select(PEOPLE), person: form() };
const admin = { alterableTables: ['people'] };
const TOKEN = 'a'.repeat(43);
const FORM = { name: 'Mallory', type: 'INT', all: '1' };

test.each([
  ['without authorize', undefined],
  ['when authorize refuses', async () => false],
  ['when authorize gives something other than true', () => 'no'],
])('the admin and all writes are closed %s', async (_, authorize) => {
  const { client, db } = await setup(queries, { authorize, admin, hooks: { permit: () => true } });
  const before = await db.query('SELECT * FROM people');
  for (const path of CLOSED) {
    const posted = await client.post(path, new URLSearchParams({ ...FORM, _csrf: TOKEN }), {
      cookie: `unstale_csrf=${TOKEN}`,
    });
    expect([path, (await client.get(path)).status, posted.status]).toEqual([path, 403, 403]);
  }
  expect(await db.query('SELECT * FROM people')).toEqual(before);
  expect((await client.get('/people')).status).toBe(200);
});

test('authorize is told the action and the query; permit also sees the record', async () => {
  const rowLinks = ['edit', 'delete'].map((action) => ({
    label: action,
    to: { query: 'person', action, params: { id: 'id' } },
  }));
  const { client } = await setup(
    { people: select(PEOPLE, { rowLinks }), person: form({ hooks: { permit: ({ record }) => record.team_id === 1 } }) },
    { authorize: (_request, { action, query }) => action === 'edit' && query === 'person' },
  );
  const list = await client.get('/people');
  expect([list.link('edit'), list.link('delete')]).toEqual(['/person/edit?id=1', undefined]);
  const allowed = await client.get('/person/edit?id=1');
  expect((await allowed.submit()).status).toBe(303);
  for (const path of ['/person/edit?id=3', '/person/delete?id=1', '/person', '/admin']) {
    expect((await client.post(path, new URLSearchParams({ _csrf: allowed.fields._csrf, name: 'x' }))).status).toBe(403);
  }
});

test('a protected select leaks through no search, export, option list or cache', async () => {
  const { app, client } = await setup(
    {
      secret: select('SELECT email FROM people', { protected: true }),
      find: { type: 'search', query: 'secret' },
      people: select(PEOPLE, { export: { query: 'secret' } }),
      pick: { type: 'search', query: 'people', fields: { name: { options: { query: 'secret' } } } },
    },
    { authorize: (request) => request.headers.has('x-member') },
  );
  for (const path of ['/secret', '/secret?format=xml', '/find', '/people?format=csv', '/pick']) {
    expect((await createClient(app, { 'x-member': '1' }).get(path)).body).toContain('ann@example.com');
    expect([path, (await client.get(path)).status]).toEqual([path, 403]);
  }
  expect((await client.get('/')).text).not.toMatch(/Secret|Find|Admin/);
});

test('no form is accepted without its token, or from another site', async () => {
  const { client, app, db } = await setup(queries, { ...OPEN, admin });
  const before = await db.query('SELECT * FROM people');
  const [_csrf] = (await client.get('/person')).fields._csrf;
  const [foreign] = (await createClient(app).get('/person')).fields._csrf;
  const attempts = [
    [{}, {}],
    [{ _csrf: foreign }, {}],
    [{ _csrf: '' }, { cookie: 'unstale_csrf=' }],
    [{ _csrf }, { cookie: '' }],
    [{ _csrf }, { origin: 'http://elsewhere.example' }],
    [{ _csrf }, { origin: 'null' }],
    [{ _csrf }, { 'sec-fetch-site': 'same-site' }],
    [{ _csrf }, { 'content-type': 'text/plain' }],
  ];
  for (const path of WRITING) {
    for (const [token, headers] of attempts) {
      expect([path, (await client.post(path, new URLSearchParams({ ...FORM, ...token }), headers)).status]).toEqual([
        path,
        403,
      ]);
    }
  }
  expect(await db.query('SELECT * FROM people')).toEqual(before);
  expect((await client.submit('/person', { name: 'Eve' }, { origin: 'http://localhost' })).status).toBe(303);
  const cookie = (await createClient(app).get('https://localhost/person')).headers.get('set-cookie');
  expect(cookie).toMatch(/^__Host-unstale_csrf=.*HttpOnly; Secure; SameSite=Lax/);
});

test('markup in data, names and addresses stays text on every page', async () => {
  const markup = `"'></textarea><img src=x>`;
  const people = select(`SELECT name AS \`${markup}\`, name, email FROM people WHERE name = ###WFQBE_NAME###`, {
    debug: true,
    sortable: true,
    columns: { name: { format: (name) => name }, email: { link: (row) => row.email } },
  });
  const { client, db } = await setup({ ...queries, people, find: { type: 'search', query: 'people' } }, OPEN);
  await db.update('people', { name: markup, email: ' java\nscript:alert(1)' }, { id: 1 });
  await db.update('teams', { title: markup }, { id: 1 });
  const search = new URLSearchParams({ name: markup, [markup]: markup });
  for (const path of [
    `/people?${search}`,
    `/find?${search}`,
    `/person?${search}`,
    '/person/edit?id=1',
    '/person/delete?id=1',
    TABLE,
  ]) {
    const page = await client.get(path);
    expect(page.body).toContain('&lt;img src=x&gt;');
    expect(page.body).not.toMatch(/<img|href="\s*java/);
    expect(page.headers.get('content-security-policy')).toContain("default-src 'self'");
  }
});

test("only the two html helpers make markup, and a formatter's promise is refused", async () => {
  const formatted = (format) => select('SELECT id FROM teams', { columns: { id: { format } } });
  const { client, failures } = await setup({
    mixed: formatted(() => honoHtml`<b>${html`<i>${honoHtml`<u>${'<'}</u>`}</i>`}</b>`),
    data: formatted(() => ({ isEscaped: true, text: '<img>' })),
    late: formatted(async () => 'x'),
  });
  expect((await client.get('/mixed')).body).toContain('<b><i><u>&lt;</u></i></b>');
  expect((await client.get('/data')).body).toContain('&lt;img&gt;');
  expect([(await client.get('/late')).status, failures[0].message]).toEqual([
    500,
    expect.stringContaining('cannot be async'),
  ]);
});

test('CSV cells cannot become formulas, and XML stays well formed', async () => {
  const { client, db } = await setup({ teams: select('SELECT title AS `=x` FROM teams WHERE id > 2 ORDER BY id') });
  const titles = ['=1+1', '+1', '-1+1', '@SUM(A1)', ' =1', '\t1', 'a;=1', '-1.50', '<&\x01]]>'];
  await db.insert(
    'teams',
    titles.map((title) => ({ title })),
  );
  expect((await client.get('/teams?format=csv')).body.split('\r\n').slice(0, 9)).toEqual([
    "'=x",
    "'=1+1",
    "'+1",
    "'-1+1",
    "'@SUM(A1)",
    "' =1",
    `"'\t1"`,
    '"a;=1"',
    '-1.50',
  ]);
  expect((await client.get('/teams?format=xml')).body).toContain('<field name="=x">&lt;&amp;\ufffd]]&gt;</field>');
});

test('a body past the limit is refused without being read to its end', async () => {
  const { client } = await setup(queries, OPEN);
  const endless = new ReadableStream({ pull: (controller) => controller.enqueue(new Uint8Array(65_536)) });
  expect((await client.post('/person', endless)).status).toBe(413);
  expect((await client.get(`/people?name=${'x'.repeat(1001)}`)).status).toBe(400);
});
