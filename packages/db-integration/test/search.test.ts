import { expect, test } from 'vitest';
import { select, setup } from './support/setup.ts';

const people = select(
  `SELECT name FROM people WHERE name LIKE '%###WFQBE_NAME###%' AND team_id = ###WFQBE_TEAM### AND id IN (###WFQBE_IDS###)
    AND active = ###WFQBE_ACTIVE### AND born > ###WFQBE_AFTER### AND id <> ###WFQBE_BUT### AND id >= ###WFQBE_LEAST###
    ORDER BY id`,
  { markers: { after: { type: 'date' } }, sortable: true },
);
const teams = select('SELECT id, title FROM teams ORDER BY title');
const find = {
  type: 'search',
  query: 'people',
  fields: {
    name: { label: { en: 'Name', de: 'Vorname', it: 'Nome' } },
    team: { type: 'select', options: { query: 'teams' } },
    ids: { type: 'checkbox', options: [1, 2, { value: 3, label: 'three' }] },
    active: { type: 'checkbox' },
    least: { type: 'radio', options: [1, 2] },
    after: { type: 'date' },
    but: { type: 'hidden', value: 4 },
  },
};

test('every type of field filters the rows and keeps its value', async () => {
  const { client } = await setup({ people, teams, find });
  const blank = await client.get('/find');
  expect(blank.fields).toEqual({ name: [''], team: [''], least: [''], after: [''], but: ['4'] });
  expect([blank.rows.flat(), blank.text]).toEqual([['Ann', 'Bob', 'Joanna'], expect.stringContaining('Any Blue Red')]);
  const page = await client.get('/find?name=%22a&team=2&ids=1&ids=3&active=1&least=2&after=1999-01-01&sort=name');
  expect(page.fields).toEqual({
    name: ['"a'],
    team: ['2'],
    ids: ['1', '3'],
    active: ['1'],
    least: ['2'],
    after: ['1999-01-01'],
    but: ['4'],
    sort: ['name'],
  });
  expect(await client.column('/find?ids=1&ids=2&active=1')).toEqual(['Ann']);
  expect((await client.get((await client.get('/find?team=2')).link('JSON'))).body).toBe('[{"name":"Joanna"}]');
});

test('a wrong value is marked on its field; a required one only once the form was sent', async () => {
  const strict = { ...people, markers: { ...people.markers, name: { required: true } } };
  const { client } = await setup({ people: strict, find: { type: 'search', query: 'people' } });
  expect(await client.get('/find')).toMatchObject({ status: 200, rows: [], errors: {} });
  const page = await client.get('/find?name=&after=soon');
  expect([page.status, Object.keys(page.errors)]).toEqual([400, ['name', 'after']]);
  expect((await client.get('/people')).status).toBe(400);
});

test('labels and built-in texts follow the language of the address or the browser', async () => {
  const { client } = await setup({ people, teams, find }, { texts: { it: { search: 'Cerca' } } });
  const german = await client.get('/find', { 'accept-language': 'fr, en;q=0.5, de-AT;q=0.8' });
  expect(german.body).toContain('<html lang="de"');
  expect(german.text).toMatch(/Vorname .* Suchen .* 1–3 von 3/);
  const italian = await client.get('/find?lang=it', { 'accept-language': 'de' });
  expect([italian.text, italian.fields.lang]).toEqual([expect.stringMatching(/Nome .* Cerca Reset/), ['it']]);
  expect((await client.get('/find?lang=constructor')).body).toContain('<html lang="en"');
});
