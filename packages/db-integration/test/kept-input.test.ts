import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { form, OPEN, select, setup, temporaryDirectory } from './support/setup.ts';

const file = (name, size = 10) => new File([new Uint8Array(size)], name);

async function setupAlbums() {
  const directory = temporaryDirectory();
  const album = form({ table: 'albums', fields: { photos: { type: 'upload', multiple: true }, title: {} } });
  const albums = select('SELECT photos FROM albums', { columns: { photos: { image: true } } });
  const site = await setup({ album, albums }, { ...OPEN, uploads: { directory, maxBytes: 1000 } });
  await site.db.execute(
    'CREATE TABLE albums (id INT AUTO_INCREMENT PRIMARY KEY, photos VARCHAR(130), title VARCHAR(20))',
  );
  const stored = async () => (await site.db.query('SELECT photos FROM albums'))[0].photos.split(',');
  return { ...site, stored, onDisk: () => readdirSync(directory).sort() };
}

test('an upload far past the limit brings the form back with the fields after it', async () => {
  const { client, onDisk } = await setupAlbums();
  const { _csrf } = (await client.get('/album')).fields;
  const body = new FormData();
  body.append('_csrf', _csrf[0]);
  body.append('photos', file('große.png', 8_000_000));
  body.append('title', 'Grüße');
  const page = await client.post('/album', body);
  expect(page).toMatchObject({
    status: 413,
    fields: { title: ['Grüße'] },
    errors: { photos: expect.stringContaining('1000 B') },
  });
  expect(onDisk()).toEqual([]);
});

test('one field holds several files, which are added and removed one by one', async () => {
  const { client, stored, onDisk } = await setupAlbums();
  await client.submit('/album', { photos: [file('a.png'), file('b.pdf')] });
  const [png, pdf] = await stored();
  expect((await client.get('/albums')).body).toMatch(new RegExp(`<img[^>]*${png}.*<a[^>]*${pdf}`, 's'));
  const tooMany = await client.submit('/album/edit?id=1', { photos: [file('c.png'), file('d.png')] });
  expect(tooMany.errors).toEqual({ photos: 'Up to 3 files.' });
  await tooMany.submit({ photos: [file('c.gif'), file('d.jpg')], '_remove.photos': png });
  expect(await stored()).toEqual([pdf, expect.stringMatching(/gif$/), expect.stringMatching(/jpg$/)]);
  expect(onDisk()).toEqual((await stored()).sort());
  await client.submit('/album/delete?id=1');
  expect(onDisk()).toEqual([]);
});

test('an edit of a record that was deleted meanwhile comes back, and can be saved as a new one', async () => {
  const { client, db } = await setup({ person: form(), editor: form({ actions: ['edit'] }) }, OPEN);
  const [page, restricted] = [await client.get('/person/edit?id=2'), await client.get('/editor/edit?id=2')];
  await db.delete('people', { id: 2 });
  const copy = await restricted.submit({ name: 'Rob' });
  expect([copy.status, copy.fields.name, copy.body.includes('<form')]).toEqual([404, ['Rob'], false]);
  const gone = await page.submit({ name: 'Rob' });
  expect([gone.status, gone.fields.name, gone.text]).toEqual([
    404,
    ['Rob'],
    expect.stringContaining('may have deleted'),
  ]);
  await gone.submit();
  expect(await db.query("SELECT email, active FROM people WHERE name = 'Rob'")).toEqual([
    { email: 'bob@example.com', active: 0 },
  ]);
});

test("adding a related record needs that form's permission, and runs its hooks", async () => {
  const hooks = { validate: ({ title }) => (title === 'Red' ? { title: 'Taken.' } : {}) };
  const queries = {
    person: form({ fields: { name: {}, team_id: { relation: { form: 'team' } } } }),
    team: form({ table: 'teams', hooks }),
  };
  const { client, db } = await setup(queries, {
    authorize: ({ headers }, { query }) => query === 'person' || headers.has('x-editor'),
  });
  const draft = (title) => ({ '_adding.team_id': '1', '_new.team_id.title': title, _relation: 'add:team_id' });
  const refused = await client.submit('/person', draft('Green'));
  expect(refused.text).not.toContain('New Team');
  expect((await client.submit('/person', draft('Red'), { 'x-editor': '1' })).errors).toEqual({
    '_new.team_id.title': 'Taken.',
  });
  expect(await db.query('SELECT id FROM teams')).toHaveLength(2);
});
