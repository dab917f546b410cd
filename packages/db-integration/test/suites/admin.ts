import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createClient } from '../support/client.ts';
import { OPEN } from '../support/setup.ts';

export const EXAMPLE = {
  name: 'members',
  'title@en': 'Members',
  table: 'people',
  'joins.0.table': 'teams',
  'columns.0.column': 'people.id',
  'columns.1.column': 'people.name',
  'columns.6.column': 'teams.id',
  'columns.7.column': 'teams.title',
  'conditions.0.column': 'people.name',
  'conditions.0.operator': 'contains',
  'conditions.0.source': 'marker',
  'conditions.1.column': 'teams.title',
  'conditions.1.operator': 'oneOf',
  'conditions.1.value': "Red, Blue, it's \\ ###WFQBE_X###",
  'order.0.column': 'people.name',
  'order.0.direction': 'desc',
};

export function adminSuite(setup) {
  test('a query built by example is previewed, saved in a table, and served by any process', async () => {
    const { client, caches, create } = await setup({}, OPEN);
    const stranger = createClient(create({ authorize: undefined }));
    expect((await stranger.get('/members')).status).toBe(404);
    const preview = await client.submit('/admin/new/select', EXAMPLE);
    expect(preview.headings).toEqual(['id', 'name', 'teams_id', 'title']);
    expect(preview.rows.map((row) => row[1])).toEqual(['Joanna', 'Bob', 'Ann']);
    expect((await preview.submit({ intent: 'save' })).location).toBe('/admin?saved=members');

    await caches.flushCaches();
    expect(await stranger.column('/members?name=ann', 1)).toEqual(['Joanna', 'Ann']);
    const [first, second] = [await client.get('/admin/queries/members'), await client.get('/admin/queries/members')];
    expect((await first.submit({ intent: 'save', 'order.0.direction': 'asc' })).status).toBe(303);
    expect(await stranger.column('/members?name=ann', 1)).toEqual(['Ann', 'Joanna']);
    expect((await second.submit({ intent: 'save' })).status).toBe(409);
    expect((await client.submit('/admin/new/select', { ...EXAMPLE, intent: 'save' })).status).toBe(409);

    await client.submit('/admin/queries/members/delete');
    expect((await stranger.get('/members')).status).toBe(404);
  });

  test('queries stored in format 1 are served and can be reopened', async () => {
    const { client, db, person } = await setup({}, OPEN);
    await db.executeScript(readFileSync(new URL('../fixtures/saved-queries-1.sql', import.meta.url), 'utf8'));
    expect(await client.column('/members?name=bob', 1)).toEqual(['Bob']);
    expect((await client.get('/find?name=bob')).text).toMatch(/Who .* Bob/);
    expect((await client.submit('/member/edit?id=2', { name: 'Rob' })).location).toBe('/members');
    expect((await person(2)).name).toBe('Rob');
    const definitions = () => db.query('SELECT definition FROM unstale_saved_queries ORDER BY name');
    const before = await definitions();
    for (const name of ['members', 'find', 'member']) {
      expect((await client.submit(`/admin/queries/${name}`, { intent: 'save' })).status).toBe(303);
    }
    expect(await definitions()).toEqual(before);
  });

  test('records are listed, searched, added, edited and deleted', async () => {
    const { client, person } = await setup({}, OPEN);
    const list = await client.get((await client.get('/admin/tables')).link('people'));
    expect(list.rows).toHaveLength(4);
    expect((await client.submit(list.link('New record'), { name: 'Eve' })).location).toBe(
      '/admin/tables/default/people',
    );
    const found = await client.get('/admin/tables/default/people?search=eve');
    await client.submit(found.link('Edit'), { team_id: '2' });
    expect(await person(5)).toMatchObject({ name: 'Eve', team_id: 2 });
    await client.submit(found.link('Delete'));
    expect(await person(5)).toBeUndefined();
  });

  test('columns are added and dropped in allowed tables, and pages follow', async () => {
    const queries = { people: { type: 'select', sql: 'SELECT * FROM people ORDER BY id' } };
    const { client } = await setup(queries, { ...OPEN, admin: { alterableTables: ['people'] } });
    const structure = '/admin/tables/default/people/structure';
    const firstRow = async () => (await client.get('/people')).rows[0];
    expect(await firstRow()).toHaveLength(6);
    const motto = { name: 'motto', type: 'VARCHAR(255)', required: '1', default: "it's \\ #1" };
    expect((await client.submit(structure, motto)).status).toBe(303);
    expect((await firstRow())[6]).toBe(motto.default);
    for (const bad of [
      motto,
      { name: 'a` INT, DROP `name' },
      { name: 'a', type: 'INT, DROP name' },
      { name: 'a', type: 'INT', default: 'x' },
    ]) {
      expect((await client.submit(structure, bad)).status).toBe(422);
    }
    expect((await client.submit('/admin/tables/default/people/drop?column=born')).status).toBe(303);
    expect((await client.get('/people')).headings).toEqual(['id', 'name', 'email', 'team_id', 'active', 'motto']);
    expect((await client.get('/admin/tables/default/people/drop?column=id')).status).toBe(409);

    const { _csrf } = (await client.get(structure)).fields;
    for (const path of ['teams/structure', 'teams/drop?column=title']) {
      const body = new URLSearchParams({ _csrf, name: 'a', type: 'INT' });
      expect((await client.post(`/admin/tables/default/${path}`, body)).status).toBe(403);
    }
  });
}
