import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { addPayments, OPEN } from '../support/setup.ts';

const LIST = '/admin/tables/default/payments';

export function browsingSuite(setup) {
  async function setupPayments() {
    const site = await setup({}, OPEN);
    await addPayments(site.db);
    return site;
  }

  test('each column has a filter, and the search also finds a key', async () => {
    const { client } = await setupPayments();
    const expected = {
      'search=4': '4',
      'search=long': '2',
      'where_amount=2&op_amount=atLeast': '345',
      'where_amount=2&op_amount=atLeast&where_person_id=2&search=,': '3',
      'where_paid=2005-05-25': '23',
      'where_note=%25': '',
      'op_note=isNull': '45',
      'op_note=isEmpty': '1',
      'where_note=&op_note=equals&op_id=nonsense&where_id=1': '1',
    };
    const found = {};
    for (const search of Object.keys(expected)) found[search] = (await client.column(`${LIST}?${search}`)).join('');
    expect(found).toEqual(expected);
    const wrong = await client.get(`${LIST}?where_amount=0,99&search=x`);
    expect(wrong).toMatchObject({ status: 400, fields: { where_amount: ['0,99'], search: ['x'] } });
    expect(Object.keys(wrong.errors)).toEqual(['where_amount']);
    const filtered = await client.get(`${LIST}?where_paid=2005-05-25`);
    expect(JSON.parse((await client.get(filtered.link('JSON'))).body).map(({ id }) => id)).toEqual([2, 3]);
  });

  test('tables are counted, values are told apart, and foreign keys are links in both directions', async () => {
    const { client } = await setupPayments();
    expect(await client.column('/admin/tables', 3)).toEqual(['5', '4', '2']);
    const list = await client.get(LIST);
    expect(list.rows.map((row) => row[4])).toEqual(['', `${'long '.repeat(12)}…`, '2,99', 'NULL', 'NULL']);
    expect(list.body).toContain('class="number" data-label="amount"');
    expect((await client.get(`${LIST}/view?id=2`)).text).toContain('long '.repeat(30).trim());
    const bob = await client.get(list.link('2'));
    expect([bob.text, bob.rows]).toEqual([expect.stringContaining('name Bob'), [['payments', 'person_id', '2']]]);
    expect(await client.column(bob.link('payments'))).toEqual(['3', '4']);
  });

  test('saving returns to the same filter, order and page, and confirms once', async () => {
    const { client } = await setupPayments();
    const address = `${LIST}?where_amount=0&op_amount=more&sort=amount&dir=desc&size=2&page=2`;
    const saved = await client.submit((await client.get(address)).link('Edit'), { note: 'checked' });
    expect(saved.location).toBe(address);
    expect((await client.get(address)).text).toMatch(/The changes were saved.*checked/);
    expect((await client.get(address)).text).not.toContain('were saved');
  });

  test('a related record is searched among many, or added without leaving the form', async () => {
    const { client, db, person } = await setup({}, OPEN);
    const edit = '/admin/tables/default/people/edit?id=1';
    const draft = await client.submit(edit, { name: 'Anne', _relation: 'new:team_id' });
    const refused = await draft.submit({ _relation: 'add:team_id' });
    expect([refused.status, Object.keys(refused.errors)]).toEqual([422, ['_new.team_id.title']]);
    const added = await refused.submit({ '_new.team_id.title': 'Green', _relation: 'add:team_id' });
    expect([added.fields.name, added.fields.team_id, (await person(1)).name]).toEqual([['Anne'], ['3'], 'Ann']);
    await added.submit();
    expect(await person(1)).toMatchObject({ name: 'Anne', team_id: 3 });

    await db.insert(
      'teams',
      Array.from({ length: 1000 }, (_, index) => ({ title: `Team ${index}` })),
    );
    const search = (text) =>
      client.submit(edit, { name: 'Anna', '_search.team_id': text, _relation: 'search:team_id' });
    expect((await search('team')).text).toContain('the first 20 matches');
    expect((await search('2')).text).toContain('Green (3) Blue (2)');
    expect((await search('%')).text).toContain('No results');
    const found = await search('996 team');
    expect([found.text, found.fields.team_id]).toEqual([expect.stringContaining('Team 996 (1000)'), ['3']]);
    await found.submit({ team_id: '1000' });
    expect(await person(1)).toMatchObject({ name: 'Anna', team_id: 1000 });
  });

  test('queries stored in format 2 are served and can be reopened', async () => {
    const { client, db, person } = await setup({}, OPEN);
    await db.executeScript(readFileSync(new URL('../fixtures/saved-queries-2.sql', import.meta.url), 'utf8'));
    await db.update('people', { email: '/ann.png' }, { id: 1 });
    const list = await client.get('/members');
    expect([list.headings, list.rows.length]).toEqual([['Who', 'email'], 3]);
    expect(list.body).toContain('src="/ann.png"');
    const page = await client.get('/member');
    expect(page.text).toMatch(/As others see it.*New Team/);
    await page.submit({ name: 'Eve' });
    expect(Date.now() - Date.parse((await person(5)).born)).toBeLessThan(2 * 86_400_000);
    const definitions = () => db.query('SELECT definition FROM unstale_saved_queries ORDER BY name');
    const before = await definitions();
    for (const name of ['members', 'team', 'member']) {
      expect((await client.submit(`/admin/queries/${name}`, { intent: 'save' })).status).toBe(303);
    }
    expect(await definitions()).toEqual(before);
  });
}
