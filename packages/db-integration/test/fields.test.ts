import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createTransport } from 'nodemailer';
import { html, verifyPassword } from 'unstale/db-integration';
import { expect, test } from 'vitest';
import { createClient } from './support/client.ts';
import { form, OPEN, setup, temporaryDirectory } from './support/setup.ts';

async function setupAccounts(definition, options = {}) {
  const parent = temporaryDirectory();
  const uploads = { directory: join(parent, 'files'), maxBytes: 100 };
  const result = await setup({ account: form({ table: 'accounts', ...definition }) }, { ...OPEN, uploads, ...options });
  await result.db.execute(`CREATE TABLE accounts (id INT AUTO_INCREMENT PRIMARY KEY, name VARCHAR(40) NOT NULL UNIQUE,
    email VARCHAR(80), password VARCHAR(100), photo VARCHAR(60), role VARCHAR(20), stamp INT, tags VARCHAR(40))`);
  const account = async () => (await result.db.query('SELECT * FROM accounts ORDER BY id'))[0];
  const files = () => readdirSync(parent, { recursive: true }).filter((name) => name !== 'files');
  return { ...result, account, files };
}

test('a password is hashed, never shown, and kept when left empty', async () => {
  const { client, account } = await setupAccounts({});
  expect((await client.submit('/account', { password: 'open sesame' })).body).not.toContain('sesame');
  await client.submit('/account', { name: 'ann', password: 'open sesame' });
  const { password: hash } = await account();
  expect([await verifyPassword('open sesame', hash), await verifyPassword('open', hash)]).toEqual([true, false]);
  for (const path of ['/account/edit?id=1', '/account/delete?id=1', '/admin/tables/default/accounts']) {
    expect((await client.get(path)).body).not.toContain('scrypt');
  }
  await client.submit('/account/edit?id=1', { name: 'anne' });
  expect(await account()).toMatchObject({ name: 'anne', password: hash });
});

test('a select shows a password column only when told to', async () => {
  const all = (more) => ({ type: 'select', sql: 'SELECT * FROM accounts', sortable: true, debug: true, ...more });
  const { client, create } = await setupAccounts({});
  await client.submit('/account', { name: 'ann', password: 'open sesame' });
  const app = create({ queries: { all: all(), shown: all({ columns: { password: { hidden: false } } }) } });
  const visitor = createClient(app);
  for (const format of ['html', 'csv', 'xml', 'json']) {
    expect((await visitor.get(`/all?format=${format}`)).body).toMatch(/^(?!.*scrypt).*ann/s);
    expect((await visitor.get(`/shown?format=${format}`)).body).toContain('scrypt');
  }
  expect((await visitor.get('/all?sort=password')).status).toBe(400);
  expect((await app.rows('all'))[0].password).toContain('scrypt');
});

test("someone else's new file is not replaced unasked", async () => {
  const { client, account, files } = await setupAccounts({ fields: { name: {}, photo: { type: 'upload' } } });
  await client.submit('/account', { name: 'ann' });
  const opened = await client.get('/account/edit?id=1');
  await opened.submit({ photo: new File(['theirs'], 'a.png') });
  const { photo } = await account();
  expect((await opened.submit({ name: 'anne' })).status).toBe(303);
  const refused = await opened.submit({ photo: new File(['mine'], 'b.gif') });
  expect([refused.status, files()]).toEqual([409, [join('files', photo)]]);
  await refused.submit({ photo: new File(['mine'], 'b.gif') });
  expect(await account()).toMatchObject({ name: 'anne', photo: expect.stringMatching(/gif$/) });
});

test('a password column too short for the hash is left out, or named if a form lists it', async () => {
  const queries = { all: form({ table: 'staff' }), listed: form({ table: 'staff', fields: { password: {} } }) };
  const { client, db, failures } = await setup(queries, OPEN);
  await db.execute('CREATE TABLE staff (id INT PRIMARY KEY, password VARCHAR(40))');
  expect(Object.keys((await client.get('/all')).fields)).toEqual(['_csrf', 'id']);
  expect((await client.get('/listed')).status).toBe(500);
  expect(failures[0].message).toContain('Widen the column');
});

test('a stored hash of the first format verifies, and nothing else does', async () => {
  const hash = readFileSync(new URL('fixtures/password-hash-1.txt', import.meta.url), 'utf8').trim();
  expect(await verifyPassword('correct horse', hash)).toBe(true);
  for (const other of [null, '', 'correct horse', hash.replace('ln=15', 'ln=40')]) {
    expect(await verifyPassword('correct horse', other)).toBe(false);
  }
});

test("an upload's name never picks its path, and its file lives as long as its record", async () => {
  const { client, account, files } = await setupAccounts({ fields: { name: {}, photo: { type: 'upload' } } });
  await client.submit('/account', { name: 'ann', photo: new File(['<script>'], '../../..\\evil.HTML') });
  const { photo } = await account();
  expect([photo, files()]).toEqual([expect.stringMatching(/^[\da-f]{32}\.html$/), [join('files', photo)]]);
  const download = await client.get((await client.get('/account/edit?id=1')).link('Current file'));
  expect([download.body, download.headers.get('content-type')]).toEqual(['<script>', 'application/octet-stream']);
  expect((await client.get(`/_uploads/..%2Ffiles%2F${photo}`)).status).toBe(404);

  await client.submit('/account/edit?id=1', { photo: '../typed' });
  expect((await client.submit('/account', { name: 'ann', photo: new File(['x'], 'twin.png') })).status).toBe(422);
  expect([(await account()).photo, files().length]).toEqual([photo, 1]);
  await client.submit('/account/edit?id=1', { photo: new File(['x'], 'new.png') });
  expect(files()).toEqual([join('files', (await account()).photo)]);
  await client.submit('/account/edit?id=1', { '_remove.photo': '1' });
  expect([(await account()).photo, files()]).toEqual([null, []]);
  await client.submit('/account/edit?id=1', { photo: new File(['x'], 'last.png') });
  await client.submit('/account/delete?id=1');
  expect(files()).toEqual([]);
});

test('uploads are limited in size and type', async () => {
  const { client, files } = await setupAccounts({ fields: { name: {}, photo: { type: 'upload', accept: ['PNG'] } } });
  const upload = (size, name) =>
    client.submit('/account', { name: 'ann', photo: new File([new Uint8Array(size)], name) });
  expect(await upload(101, 'a.png')).toMatchObject({
    fields: { name: ['ann'] },
    errors: { photo: 'This is too large. The limit is 100 B.' },
  });
  expect((await upload(1, 'a.png.exe')).errors.photo).toContain('.png');
  expect((await upload(2_000_000, 'a.png')).status).toBe(413);
  expect(files()).toEqual([]);
});

test('computed, display-only and unlisted columns cannot be set by the visitor', async () => {
  const fields = {
    name: { on: ['insert'] },
    email: { type: 'display' },
    tags: { value: undefined },
    role: { value: ({ name }, { action }) => `${action} ${name}` },
  };
  const { client, account } = await setupAccounts({ fields, actions: ['insert', 'edit'] });
  const forged = { name: 'ann', email: 'x@example.com', role: 'root', tags: 'x', stamp: '1' };
  await client.submit('/account', forged);
  expect(await account()).toMatchObject({ name: 'ann', email: null, role: 'insert ann', tags: null, stamp: null });
  await client.submit('/account/edit?id=1', { ...forged, name: 'bob' });
  expect(await account()).toMatchObject({ name: 'ann', email: null, stamp: null });
  expect((await client.get('/account/delete?id=1')).status).toBe(404);
});

test('a record whose NOT NULL text is empty can be edited without filling that in', async () => {
  const { client, db, person } = await setup({ person: form() }, OPEN);
  await db.update('people', { name: '' }, { id: 1 });
  await client.submit('/person/edit?id=1', { team_id: '2' });
  expect(await person(1)).toMatchObject({ name: '', team_id: 2 });
  expect((await client.submit('/person/edit?id=2', { name: '' })).errors).toHaveProperty('name');
});

test('dates in integer columns, several options and custom types go there and back', async () => {
  const hex = {
    render: ({ attributes, value }) => html`<input type="color" ${attributes} value="${value}" />`,
    parse: (text) => (/^#[\da-f]{6}$/.test(text) ? { value: text.slice(1) } : { error: 'No colour.' }),
    format: (value) => `#${value}`,
  };
  const fields = { name: { type: 'hex' }, stamp: { type: 'date' }, tags: { options: ['a', 'b', 'c'], multiple: true } };
  const { client, account } = await setupAccounts({ fields }, { fieldTypes: { hex } });
  expect((await client.submit('/account', { name: 'red', tags: ['z'] })).errors).toEqual({
    name: 'No colour.',
    tags: 'Choose one of the options.',
  });
  const typed = { name: ['#ff0000'], stamp: ['1970-01-02'], tags: ['a', 'c'] };
  await client.submit('/account', typed);
  expect(await account()).toMatchObject({ name: 'ff0000', stamp: 86_400, tags: 'a,c' });
  expect((await client.get('/account/edit?id=1')).fields).toMatchObject(typed);
});

test('a relation with too many rows to list takes a key, which is checked', async () => {
  const { client, db, person } = await setup({ person: form() }, OPEN);
  await db.insert(
    'teams',
    Array.from({ length: 1000 }, (_, index) => ({ title: `Team ${index}` })),
  );
  const page = await client.get('/person/edit?id=1');
  expect(page.body).not.toContain('<option');
  for (const team_id of ['5000', '1x']) expect((await page.submit({ team_id })).errors).toHaveProperty('team_id');
  await page.submit({ team_id: '1002' });
  expect((await person(1)).team_id).toBe(1002);
});

test('with confirm, nothing is saved before the review, which asks for the password', async () => {
  const password = { required: true, hash: (text) => `hashed ${text}` };
  const { client, account } = await setupAccounts({ confirm: true, fields: { name: {}, password } });
  const review = await client.submit('/account', { name: 'ann' });
  expect([review.status, review.text, await account()]).toEqual([200, expect.stringContaining('Name ann'), undefined]);
  expect((await review.submit({ _step: 'change', password: 'x' })).fields).toEqual({
    _csrf: review.fields._csrf,
    name: ['ann'],
  });
  expect((await review.submit({ _step: 'save', name: '', password: 'x' })).errors).toHaveProperty('name');
  const again = await review.submit({ _step: 'save' });
  expect(again.errors).toEqual({ password: 'This is required.' });
  await again.submit({ _step: 'save', password: 'x' });
  expect(await account()).toMatchObject({ name: 'ann', password: 'hashed x' });
});

test('hooks validate, convert both ways, and hear of the write', async () => {
  const written = [];
  const hooks = {
    validate: ({ name }) => ({ name: name === 'root' ? 'That name is taken.' : undefined }),
    beforeSave: (values) => ({ ...values, name: `user:${values.name}` }),
    beforeShow: (values) => ({ ...values, name: values.name?.slice(5) }),
    afterWrite({ id }, { action }) {
      written.push([action, id]);
      throw new Error('The log is full.');
    },
  };
  const { client, account, failures } = await setupAccounts({ fields: { name: {} }, hooks });
  expect((await client.submit('/account', { name: 'root' })).errors.name).toBe('That name is taken.');
  expect((await client.submit('/account', { name: 'ann' })).status).toBe(303);
  await client.submit('/account/edit?id=1');
  expect((await account()).name).toBe('user:ann');
  await client.submit('/account/delete?id=1');
  expect([written, failures.length]).toEqual([
    [
      ['insert', 1],
      ['edit', 1],
      ['delete', 1],
    ],
    3,
  ]);
});

test('notices go out through nodemailer, without passwords; a failed one loses no record', async () => {
  const sent = [];
  const mailer = createTransport({ jsonTransport: true });
  const transport = {
    async sendMail(message) {
      if (message.to === 'full@example.com') throw new Error('Mailbox full');
      sent.push(JSON.parse((await mailer.sendMail(message)).message));
    },
  };
  const notify = [
    { to: ['full@example.com', 'admin@example.com'] },
    { toField: 'email', subject: 'Welcome', on: ['insert'] },
  ];
  const { client, failures } = await setupAccounts({ notify }, { mail: { transport, from: 'site@example.com' } });
  expect((await client.submit('/account', { name: '<i>', email: 'ann@example.com', password: 'sesame' })).status).toBe(
    303,
  );
  await client.submit('/account/delete?id=1');
  expect(sent.map(({ to, subject }) => [to[0].address, subject])).toEqual([
    ['admin@example.com', 'New record in Account'],
    ['ann@example.com', 'Welcome'],
    ['admin@example.com', 'Deleted record in Account'],
  ]);
  expect([sent[0].text, sent[0].html]).toEqual([
    expect.stringContaining('id: 1\nName: <i>'),
    expect.stringContaining('&lt;i&gt;'),
  ]);
  expect(JSON.stringify(sent)).not.toMatch(/sesame|scrypt/);
  expect(failures).toHaveLength(2);
});
