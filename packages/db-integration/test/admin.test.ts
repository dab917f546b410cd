import { createDatabase } from 'unstale/dbal';
import { expect, onTestFinished, test } from 'vitest';
import { OPEN, PEOPLE, select, setup } from './support/setup.ts';

const saveSql = (client, name, sql, more = {}) =>
  client.submit('/admin/new/select', { name, mode: 'sql', sql, intent: 'save', ...more });

test('raw SQL is saved only if it is a select that runs', async () => {
  const { client, db } = await setup({ taken: select(PEOPLE) }, OPEN);
  for (const sql of ['DELETE FROM people', 'SELECT 1; DROP TABLE people', 'SELECT nope FROM people', 'SELECT (']) {
    expect(await saveSql(client, 'bad', sql)).toMatchObject({ status: 422, fields: { sql: [sql] } });
  }
  for (const name of ['', 'admin', 'Upper', 'a/b', 'taken'])
    expect((await saveSql(client, name, PEOPLE)).text).toContain('Not saved.');
  expect((await db.schema()).tables.map((table) => table.name).sort()).toEqual(['people', 'teams']);
  await saveSql(client, 'people', PEOPLE);
  expect(await client.column('/people?name=bob', 1)).toEqual(['Bob']);
});

test('an administrator is told of a save or deletion by another, and keeps what they entered', async () => {
  const { client } = await setup({}, OPEN);
  const [MINE, THEIRS] = ["SELECT 'mine'", "SELECT 'theirs'"];
  const save = (page, sql) => page.submit({ sql, intent: 'save' });
  const remove = () => client.submit('/admin/queries/q/delete');
  const replace = async () => (await remove(), saveSql(client, 'q', THEIRS));
  await saveSql(client, 'q', PEOPLE);
  for (const [meanwhile, message, left] of [
    [replace, 'Someone else changed "q"', ['theirs']],
    [async () => save(await client.get('/admin/queries/q'), THEIRS), 'Someone else changed "q"', ['theirs']],
    [remove, 'Someone else deleted "q"', []],
  ]) {
    const opened = await client.get('/admin/queries/q');
    await meanwhile();
    const refused = await save(await opened.submit({ intent: 'preview' }), MINE);
    expect(refused).toMatchObject({ status: 409, fields: { sql: [MINE] }, text: expect.stringContaining(message) });
    expect(await client.column('/q')).toEqual(left);
    expect((await refused.submit({ intent: 'save' })).status).toBe(303);
    expect(await client.column('/q')).toEqual(['mine']);
  }
  const opened = await client.get('/admin/queries/q');
  const both = await Promise.all([save(opened, 'SELECT 1'), save(opened, 'SELECT 2')]);
  expect(both.map(({ status }) => status).sort()).toEqual([303, 409]);
});

test('"or" binds tighter than "and", and a table can be joined to itself', async () => {
  const { client } = await setup({}, OPEN);
  const condition = (index, settings) =>
    Object.entries(settings).map(([name, value]) => [`conditions.${index}.${name}`, value]);
  const page = await client.submit('/admin/new/select', {
    table: 'people',
    'joins.0.table': 'people',
    'joins.0.type': 'left',
    'joins.0.left': 'people.team_id',
    'joins.0.right': 'people_2.id',
    'columns.0.column': 'people.name',
    'columns.1.column': 'people_2.name',
    'order.0.column': 'id; DROP TABLE people',
    ...Object.fromEntries([
      ...condition(0, { column: 'people.active', operator: 'equals', value: '1' }),
      ...condition(1, { column: 'people.name', operator: 'contains', value: '%' }),
      ...condition(2, { column: 'people.born', operator: 'less', value: '2000-01-01', connector: 'or' }),
    ]),
  });
  expect(page.rows).toEqual([
    ['Ann', 'Ann'],
    ["O'Hara 100%", ''],
  ]);
});

test('search and edit forms are built, linked, and kept while in use', async () => {
  const { client, person } = await setup({}, { ...OPEN, languages: ['en', 'de'] });
  await saveSql(client, 'one', 'SELECT name FROM people WHERE id = ###WFQBE_WHO###', { view: 'details' });
  const columns = await client.submit('/admin/new/form', { name: 'person', table: 'people', redirect: 'one' });
  expect((await columns.submit({ intent: 'save', 'fields.2.type': 'none', 'fields.4.required': 'yes' })).status).toBe(
    303,
  );
  const links = { details: 'one', form: 'person', keyColumn: 'id' };
  expect((await saveSql(client, 'people', 'SELECT * FROM people, teams', links)).text).toContain('Use AS');
  await saveSql(client, 'people', PEOPLE, links);
  const markers = await client.submit('/admin/new/search', { name: 'find', query: 'people' });
  await markers.submit({
    intent: 'save',
    'fields.0.type': 'radio',
    'fields.0.options': 'Ann, Bob',
    'fields.0.label@de': 'Wer',
  });

  const found = await client.get('/find?name=Bob&lang=de');
  expect(found.text).toContain('Wer Alle Ann Bob');
  const editor = await client.get(found.link('Bearbeiten'));
  expect(editor.fields).not.toHaveProperty('email');
  expect((await editor.submit({ born: '' })).errors).toHaveProperty('born');
  expect((await editor.submit({ name: 'Rob' })).location).toBe('/one?who=2&lang=de');
  expect((await person(2)).name).toBe('Rob');
  expect((await client.get('/admin/queries/people/delete')).text).toContain('"people" is used by find');
});

test('a stored query of a later format is named, never overwritten, and harms no other', async () => {
  const { client, db, failures } = await setup({}, OPEN);
  for (const name of ['later', 'fine']) await saveSql(client, name, PEOPLE);
  await db.update('unstale_saved_queries', { format_version: 3 }, { name: 'later' });
  expect([(await client.get('/later')).status, (await client.get('/fine')).status]).toEqual([500, 200]);
  expect(failures[0].code).toBe('SAVED_QUERY_UNREADABLE');
  for (const path of ['/admin', '/admin/queries/later'])
    expect((await client.get(path)).text).toContain('Upgrade Unstale');
  expect((await client.get('/admin/tables/default/unstale_saved_queries')).status).toBe(404);
});

test('connections are known by name only, and tables can be kept out', async () => {
  const crm = createDatabase({ url: 'sqlite::memory:' });
  onTestFinished(() => crm.close());
  await crm.execute('CREATE TABLE leads (id INT AUTO_INCREMENT PRIMARY KEY, name VARCHAR(20))');
  const { client } = await setup({}, { ...OPEN, connections: { crm }, admin: { tables: ['teams', 'crm.leads'] } });
  expect((await saveSql(client, 'leads', 'SELECT 1', { connection: 'sqlite::memory:' })).status).toBe(400);
  await saveSql(client, 'leads', 'SELECT name FROM leads', { connection: 'crm' });
  expect(await client.column('/leads')).toEqual([]);
  await client.submit('/admin/tables/crm/leads/insert', { name: 'Acme' });
  expect(await client.column('/leads')).toEqual(['Acme']);
  expect(await client.column('/admin/tables')).toEqual(['teams', 'crm.leads']);
  for (const path of ['', '/edit?id=1', '/structure'])
    expect((await client.get(`/admin/tables/default/people${path}`)).status).toBe(404);
});

test.each([{ cache: 'db_integration' }, { all: '1' }])(
  'caches show their counts and can be flushed: %j',
  async (button) => {
    const { client, db } = await setup({ people: select(PEOPLE) }, OPEN);
    await client.get('/people');
    await db.native('DELETE FROM people', [], { writes: ['teams'] });
    expect(await client.column('/people')).toHaveLength(4);
    const page = await client.get('/admin/caches');
    expect(page.rows.find((row) => row[0] === 'db_integration').slice(1, 4)).toEqual(['1', '5', '17%']);
    expect((await client.get((await page.submit(button)).location)).text).toContain('Flushed');
    expect(await client.column('/people')).toEqual([]);
  },
);
