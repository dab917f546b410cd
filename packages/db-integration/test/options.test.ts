import { createCacheManager } from 'unstale';
import { expect, test } from 'vitest';
import { form, PEOPLE, select, setup } from './support/setup.ts';

test.each([
  [select('DELETE FROM people'), 'A select can only read'],
  [select("/* SELECT */ UPDATE people SET name = '###WFQBE_NAME###'"), 'A select can only read'],
  [select('WITH x AS (SELECT 1) DELETE FROM people'), 'A select can only read'],
  [select('DROP TABLE people'), 'A select can only read'],
  [select('SELECT * FROM people FOR UPDATE'), 'A select can only read'],
  [select('SELECT 1; DELETE FROM people'), 'line 1'],
  [select("SELECT 1 INTO OUTFILE 'x'"), 'INTO'],
  [select('SELECT *\nFORM people'), 'line 2'],
  [select('SELECT * FROM people WHERE id = ###ID### AND active'), '###ID### is no marker'],
  [select('SELECT `###WFQBE_COLUMN###` FROM people'), 'A marker stands for a value'],
  [select('SELECT * FROM people ORDER BY ###WFQBE_SORT###'), 'cannot choose a column. Use "sortable"'],
  [select("SELECT * FROM people ORDER BY id, '###WFQBE_SORT###' DESC LIMIT 5"), 'cannot choose a column'],
  [select('SELECT * FROM people WHERE id = ###TS_WFQBE_USER###'), 'Set "user" on the server'],
  [select(PEOPLE, { markers: { nme: { value: 1 } } }), 'no marker "nme". Did you mean "name"?'],
  [select(PEOPLE, { markers: { WFQBE_NAME: { value: 1 } } }), 'Write the marker "WFQBE_NAME" as "name"'],
  [select(PEOPLE, { pagesize: 1 }), 'Did you mean "pageSize"?'],
  [select(PEOPLE, { connection: 'postgres://user:secret@host/db' }), /^(?!.*secret).*no connection of that name/],
  [select(PEOPLE, { export: { query: 'other' } }), 'There is no query "other"'],
  [{ type: 'selct' }, 'must be one of "select", "search", "form"'],
  [{ type: 'search', query: 'q' }, '"q" must be a select'],
  [form({ fields: { name: { type: 'upload' } } }), 'Add uploads: { directory }'],
  [form({ fields: { name: { type: 'text', value: 'x' } } }), 'both type "computed" and a "value"'],
  [form({ notify: [{ to: 'a@example.com' }] }), 'Add mail: { transport, from }'],
])('a wrong definition fails at creation (%#)', async (q, message) => {
  const { create } = await setup();
  expect(() => create({ queries: { q } })).toThrow(message);
  expect(() => create({ queries: { q } })).toThrow(expect.objectContaining({ code: 'INVALID_SAVED_QUERY' }));
});

test('wrong options fail at creation', async () => {
  const { create } = await setup();
  expect(() => create({ caches: createCacheManager() })).toThrow('extensions: [dbIntegration]');
  expect(() => create({ authorise: () => true })).toThrow('Did you mean "authorize"?');
  expect(() => create({ connections: { crm: 'sqlite:crm.db' } })).toThrow('the result of createDatabase()');
  expect(() => create({ queries: { admin: select(PEOPLE) } })).toThrow('not "admin"');
});

test('a misspelt hidden column fails the page instead of showing the column', async () => {
  const { client, failures } = await setup({ people: select(PEOPLE, { columns: { emial: { hidden: true } } }) });
  expect((await client.get('/people')).status).toBe(500);
  expect(failures[0].message).toContain('Did you mean "email"?');
});

test('a link cannot use a name that two columns have', async () => {
  const sql = 'SELECT * FROM people p JOIN teams t ON t.id = p.team_id ORDER BY p.id = ###WFQBE_FIRST### DESC';
  const rowLinks = [{ label: 'Edit', to: { query: 'person', action: 'edit', params: { id: 'id' } } }];
  const { client, failures } = await setup({ plain: select(sql), linked: select(sql, { rowLinks }), person: form() });
  expect((await client.column('/plain?first=3', 1))[0]).toBe('Joanna');
  expect((await client.get('/linked')).status).toBe(500);
  expect(failures[0].message).toContain('several columns have that name');
});

test('a server-set value that is undefined is not left to the visitor', async () => {
  const { client } = await setup({ people: select(PEOPLE, { markers: { name: { value: undefined } } }) });
  expect(await client.get('/people?name=ann')).toMatchObject({ status: 200, rows: [] });
});
