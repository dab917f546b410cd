import { expect, test } from 'vitest';
import { form, OPEN, select } from '../support/setup.ts';

const KINDS = `CREATE TABLE kinds (
  id INT AUTO_INCREMENT PRIMARY KEY, small TINYINT UNSIGNED, big BIGINT, price DECIMAL(6,2), ratio DOUBLE,
  seen DATETIME(6), opens TIME, size ENUM('s','m') NOT NULL DEFAULT 'm', note TEXT, line VARCHAR(5) NOT NULL DEFAULT '',
  created DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP)`;

export function formSuite(setup) {
  test('fields come from the schema, and saving redirects with the new id', async () => {
    const details = select('SELECT name, born FROM people WHERE id = ###WFQBE_ID###', { view: 'details' });
    const redirect = { query: 'details', params: { id: 'id' } };
    const { client, person } = await setup({ details, person: form({ redirect }) }, OPEN);
    const page = await client.get('/person');
    expect(Object.keys(page.fields).sort()).toEqual(['_csrf', 'active', 'born', 'email', 'name', 'team_id']);
    expect(page.text).toContain('Team None Blue Red');
    const saved = await page.submit({ name: 'Zoë <b>', team_id: '2', born: '2000-02-29', id: '77' });
    expect([saved.status, saved.location]).toEqual([303, '/details?id=5']);
    expect(await person(5)).toEqual({ id: 5, name: 'Zoë <b>', email: null, team_id: 2, born: '2000-02-29', active: 1 });
    expect((await client.get(saved.location)).body).toContain('Zoë &lt;b&gt;');
  });

  test('what is wrong is named, and what was typed is kept', async () => {
    const { client, db } = await setup({ person: form() }, OPEN);
    const typed = { name: 'x'.repeat(41), email: 'a@b.c, d@e.f', team_id: '9', born: '2001-02-29' };
    const page = await client.submit('/person', typed);
    expect([page.status, Object.keys(page.errors)]).toEqual([422, ['name', 'email', 'team_id', 'born']]);
    expect(page.fields).toMatchObject({ name: [typed.name], email: [typed.email], born: [typed.born] });
    expect((await page.submit({ name: ' ' })).errors.name).toBe('This is required.');

    const duplicate = await client.submit('/person', { name: 'Twin', email: 'ann@example.com' });
    expect([duplicate.status, duplicate.fields.name]).toEqual([422, ['Twin']]);
    expect(duplicate.text).toContain('must be unique');
    expect(await db.query('SELECT id FROM people')).toHaveLength(4);
  });

  test('records are edited and deleted by their key', async () => {
    const { client, person } = await setup({ person: form(), team: form({ table: 'teams' }) }, OPEN);
    const saved = await client.submit('/person/edit?id=1', { born: '', active: undefined, id: '2' });
    expect((await client.get(saved.location)).text).toContain('The changes were saved.');
    expect(await person(1)).toMatchObject({ name: 'Ann', born: null, active: 0, team_id: 1 });
    for (const id of ['99', '1x', '1 OR 1', '9'.repeat(30)])
      expect((await client.get(`/person/edit?id=${id}`)).status).toBe(404);

    const question = await client.get('/person/delete?id=2');
    expect(question.text).toContain('Name Bob');
    expect(await person(2)).toBeDefined();
    expect((await question.submit()).status).toBe(303);
    expect(await person(2)).toBeUndefined();
    const refused = await client.submit('/team/delete?id=1');
    expect([refused.status, refused.text]).toEqual([409, expect.stringContaining('Other records depend on this one')]);
  });

  test.for([false, true])('two people edit one record, and neither undoes the other (confirm: %s)', async (confirm) => {
    const { client, person } = await setup({ person: form({ confirm }) }, OPEN);
    const save = async (page, changes) => {
      const answer = await page.submit(changes);
      return answer.status === 200 ? answer.submit({ _step: 'save' }) : answer;
    };
    const opened = await client.get('/person/edit?id=1');
    await save(opened, { name: 'Anne', active: undefined });
    expect((await save(opened, { team_id: '2' })).status).toBe(303);
    expect((await save(opened, { name: 'Anne' })).status).toBe(303);
    expect(await person(1)).toMatchObject({ name: 'Anne', active: 0, team_id: 2 });

    const invalid = await save(opened, { name: 'Annie', born: 'soon' });
    expect(invalid).toMatchObject({ status: 409, fields: { name: ['Annie'], born: ['soon'], team_id: ['2'] } });
    expect(invalid.errors.name).toContain('changed this to “Anne”');
    expect((await person(1)).name).toBe('Anne');
    expect((await save(invalid, { born: '' })).status).toBe(303);
    expect(await person(1)).toMatchObject({ name: 'Annie', born: null, active: 0, team_id: 2 });
  });

  test('a record that is saved or deleted while hooks run is not overwritten', async () => {
    let meanwhile;
    const hooks = { beforeSave: async () => void (await meanwhile?.()) };
    const { client, db, person } = await setup({ person: form({ hooks }) }, OPEN);
    meanwhile = () => db.update('people', { name: 'ANN' }, { id: 1 });
    const refused = await client.submit('/person/edit?id=1', { name: 'Annie' });
    expect([refused.status, refused.fields.name, (await person(1)).name]).toEqual([409, ['Annie'], 'ANN']);
    expect((await refused.submit()).errors.name).toContain('“ANN”');
    meanwhile = () => db.delete('people', { id: 2 });
    expect((await client.submit('/person/edit?id=2', { name: 'Rob' })).status).toBe(404);
  });

  test('every kind of column is checked, stored, and left alone when untouched', async () => {
    const { client, db } = await setup({ kind: form({ table: 'kinds' }) }, OPEN);
    await db.execute(KINDS);
    const bad = {
      small: '256',
      big: '1.5',
      price: '1.234',
      ratio: '1e999',
      seen: 'now',
      opens: '25:00',
      size: 'l',
      note: 'a\0',
    };
    expect(Object.keys((await client.submit('/kind', bad)).errors)).toEqual(Object.keys(bad));

    const good = {
      small: '255',
      big: '9007199254740993',
      price: '-9999.99',
      ratio: '0.1',
      opens: '08:30',
      note: '\nx\r\ny',
    };
    expect((await client.submit('/kind', { ...good, seen: '2024-05-01T10:00', line: '😀😀😀😀😀' })).status).toBe(303);
    const stored = async () => (await db.query('SELECT * FROM kinds'))[0];
    expect(await stored()).toMatchObject({
      small: 255,
      big: 9007199254740993n,
      price: '-9999.99',
      ratio: 0.1,
      size: 'm',
    });
    expect(await stored()).toMatchObject({ opens: '08:30:00', note: '\nx\ny', created: expect.stringMatching(/^2/) });

    await db.update('kinds', { seen: '2024-05-01 10:00:00.123456', note: 'a\r\nb', line: 'a\nb' }, { id: 1 });
    const before = await stored();
    expect((await client.submit('/kind/edit?id=1', { small: '1', seen: '2024-05-01T10:00' })).status).toBe(303);
    expect(await stored()).toEqual({ ...before, small: 1 });
  });

  test('a key may have several columns and be typed in', async () => {
    const { client, db } = await setup({ word: form({ table: 'words' }) }, OPEN);
    await db.execute('CREATE TABLE words (code VARCHAR(9), day DATE, `order` INT, PRIMARY KEY (code, day))');
    for (const day of ['2024-01-01', '2024-01-02']) await client.submit('/word', { code: 'a&b/c', day, order: '1' });
    await client.submit('/word/edit?code=a%26b%2Fc&day=2024-01-02', { order: '2', code: 'moved' });
    expect(await db.query('SELECT code, `order` FROM words ORDER BY day')).toEqual([
      { code: 'a&b/c', order: 1 },
      { code: 'a&b/c', order: 2 },
    ]);
  });
}
