import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { serveOnLoopback } from '@unstale/db-integration';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { createNewsSite } from '../src/news-site.ts';

const executablePath = ['chromium', 'chromium-browser']
  .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))
  .find((path) => existsSync(path));
if (!executablePath) {
  const advice = 'Chromium is not on PATH. Install it with: sudo apt-get install chromium';
  if (process.env.CI) throw new Error(advice);
  console.warn(`Skipping the browser tests. ${advice}`);
}

// The browser talks to the site on loopback and to nothing else.
const OFFLINE = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

describe.runIf(executablePath)('in Chromium', { timeout: 180_000 }, () => {
  let browser, site, server;
  beforeAll(async () => {
    site = await createNewsSite({ articles: 60 });
    server = await serveOnLoopback(site.app);
    browser = await chromium.launch({ executablePath, args: OFFLINE });
  });
  afterAll(async () => {
    await browser?.close();
    await server?.stop();
    await site?.close();
  });

  async function openAdmin(options = {}) {
    const context = await browser.newContext({ baseURL: server.url, locale: 'en-GB', ...options });
    onTestFinished(() => context.close());
    context.setDefaultTimeout(60_000);
    const page = await context.newPage();
    const errors = [];
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    page.on('pageerror', (error) => errors.push(error.message));
    await page.goto(`/admin?token=${site.token}`);
    const settled = () => page.locator('#builder:not([aria-busy])').waitFor();
    const press = async (role, name) => {
      await Promise.all([page.waitForEvent('load'), page.getByRole(role, { name, exact: true }).first().click()]);
    };
    const choose = async (group, label, value) => {
      await (group ? page.getByRole('group', { name: group }) : page)
        .getByLabel(label, { exact: true })
        .selectOption(value);
      await settled();
    };
    return { page, errors, settled, press, choose };
  }

  test('a query is built in the admin and searched, and editing a record changes its cached list', async () => {
    await site.db.update('articles', { title: 'Zebra crossing opens' }, { uid: 7 });
    const { page, errors, settled, press, choose } = await openAdmin();
    await press('link', 'New select');
    await page.getByLabel('Name').fill('headlines');
    await choose('', 'Table', 'articles');
    await choose('Join 1', 'Joined table', 'authors');
    for (const column of ['articles.uid', 'articles.title', 'authors.name'])
      await page.getByLabel(column, { exact: true }).check();
    await choose('Condition 1', 'Column', 'articles.title');
    await choose('Condition 1', 'Comparison', 'contains');
    await choose('Condition 1', 'Compare with', 'marker');
    await choose('Order 1', 'Sort by', 'articles.title');
    await choose('Order 1', 'Direction', 'desc');
    await choose('', 'Link rows to a form', 'editor');
    await page.getByLabel('Key column for links').fill('uid');
    await settled();
    expect(await page.locator('#preview pre').innerText()).toContain("LIKE '%###WFQBE_TITLE###%'");
    expect(await page.locator('#preview tbody tr').first().innerText()).toMatch(/^7\s+Zebra crossing opens\s+Reporter/);
    await press('button', 'Save');

    await press('link', 'New search form');
    await page.getByLabel('Name').fill('find');
    await choose('', 'Select to search', 'headlines');
    await page.getByLabel('Label (en)').fill('Words');
    await page.locator('#preview').getByLabel('Words').waitFor();
    await press('button', 'Save');

    await press('link', 'find');
    await page.getByLabel('Words').fill('zebra');
    await press('button', 'Search');
    const results = page.url();
    const titles = () => page.locator('tbody td:nth-child(2)').allInnerTexts();
    await page.reload();
    const before = { ...site.caches.stats().db_integration };
    await page.reload();
    expect(await titles()).toEqual(['Zebra crossing opens']);
    expect(site.caches.stats().db_integration).toMatchObject({ hits: before.hits + 3, misses: before.misses });

    await press('link', 'Edit');
    await page.getByLabel('Title').fill('Zebra crossing closes');
    await press('button', 'Save');
    await page.goto(results);
    expect(await titles()).toEqual(['Zebra crossing closes']);
    expect(errors).toEqual([]);
  });

  test("typing a table's name into the builder's list chooses that table, also after a pause", async () => {
    const { page, settled, press } = await openAdmin();
    await press('link', 'New select');
    const list = page.getByLabel('Table', { exact: true });
    await list.focus();
    const element = await list.elementHandle();
    await page.keyboard.type('c');
    await settled();
    expect(await element.evaluate((select) => select.matches(':focus'))).toBe(true);
    await page.reload();
    await list.focus();
    await page.keyboard.type('comments', { delay: 120 });
    await settled();
    expect([await list.inputValue(), await page.locator('#preview pre').innerText()]).toEqual([
      'comments',
      expect.stringContaining('FROM `comments`'),
    ]);
  });

  test('related records are found and added in place, and Enter in another field saves', async () => {
    await site.db.insert(
      'categories',
      Array.from({ length: 1001 }, (_, index) => ({ title: `Topic ${index}`, slug: `topic-${index}` })),
    );
    // The site's search form lists all categories, and refuses so many.
    onTestFinished(async () => {
      await site.db.execute(
        "DELETE FROM categories WHERE slug LIKE 'topic-%' AND uid NOT IN (SELECT category_id FROM articles)",
      );
    });
    const { page, errors } = await openAdmin();
    await page.goto('/admin/tables/default/articles/edit?uid=3');
    await page.getByLabel('Title').fill('Typed first');
    await page.getByLabel('Find Category').fill('topic 777');
    await page.keyboard.press('Enter');
    await page.getByRole('radio', { name: 'Topic 777' }).check();
    await page.getByRole('button', { name: 'New Author' }).click();
    const draft = page.getByRole('group', { name: 'New Author' });
    for (const input of await (await draft.waitFor(), draft.locator('input[required]').all()))
      await input.fill('eve@example.com');
    await page.keyboard.press('Enter');
    await page.getByText('was added and chosen').waitFor();
    await page.getByLabel('Title').press('Enter');
    await page.getByText('The changes were saved.').waitFor();
    const saved = await site.db.query(`SELECT a.title, c.title AS category, w.name FROM articles a
      JOIN categories c ON c.uid = a.category_id JOIN authors w ON w.uid = a.author_id WHERE a.uid = 3`);
    expect([saved, errors]).toEqual([[{ title: 'Typed first', category: 'Topic 777', name: 'eve@example.com' }], []]);
  });

  test('on a phone, every kind of page fits the screen and every control has a label', async () => {
    const { page } = await openAdmin({ viewport: { width: 360, height: 740 } });
    const table = '/admin/tables/default/articles';
    for (const path of [
      '/',
      '/search',
      '/article?uid=1',
      '/editor/edit?uid=1',
      '/admin',
      '/admin/new/select',
      table,
      `${table}?where_uid=1`,
      `${table}/view?uid=1`,
      `${table}/edit?uid=1`,
      `${table}/structure`,
      '/admin/caches',
    ]) {
      expect((await page.goto(path)).status()).toBe(200);
      const found = await page.evaluate(`({
        width: document.documentElement.scrollWidth,
        unlabelled: [...document.querySelectorAll('input:not([type=hidden]), select, textarea')]
          .filter((control) => control.labels.length === 0).length,
      })`);
      expect({ path, ...found }).toEqual({ path, width: 360, unlabelled: 0 });
    }
  });
});
