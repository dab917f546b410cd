import { expect, test } from 'vitest';
import { createClient } from '../support/client.ts';
import { addPayments, form, GERMAN, OPEN, select } from '../support/setup.ts';

const M = '###WFQBE_V###';

export function typedValuesSuite(setup) {
  async function setupPayments(queries, options) {
    const site = await setup(queries, options);
    await addPayments(site.db);
    const ask = async (sql, search, headers, more) => {
      const app = site.create({ queries: { q: select(sql.replaceAll('@', M), more) } });
      const page = await createClient(app, headers).get(`/q?${search}`);
      return page.status === 200 ? page.rows.map(([id]) => id).join('') : page.status;
    };
    const find = (condition, ...rest) => ask(`SELECT id FROM payments p WHERE ${condition} ORDER BY id`, ...rest);
    return { ...site, ask, find };
  }

  test('a date without a time is its whole day, in every comparison', async () => {
    const { find } = await setupPayments();
    const expected = {
      'paid = @': '23',
      "'@' = p.paid": '23',
      'paid<>@': '14',
      'paid != (@)': '14',
      'NOT paid <=> @': '145',
      'paid < @': '1',
      'paid <= @': '123',
      'paid > @': '4',
      'paid >= @': '234',
      '@ >= paid': '123',
      '@ < paid': '4',
      'paid >= @ AND paid <= @': '23',
      'paid BETWEEN @ AND @ AND id > 0': '23',
      'paid NOT BETWEEN @ AND @': '14',
      '@ BETWEEN paid AND paid': '23',
      'paid IN (@)': '23',
      "paid NOT IN (@, '2005-05-26')": '1',
      'COALESCE(paid, NOW()) <= @': '123',
      'paid + INTERVAL 1 DAY = @': '1',
      'paid < @ + INTERVAL 1 DAY': '123',
      'DATE(paid) = @': '23',
      'CASE WHEN paid = @ THEN 1 ELSE 0 END = 1': '23',
      'CASE WHEN id > 2 THEN paid END = @': '3',
      'id IN (SELECT id FROM payments WHERE paid = @)': '23',
    };
    const found = {};
    for (const condition of Object.keys(expected)) found[condition] = await find(condition, 'v=2005-05-25');
    expect(found).toEqual(expected);
    expect(await find('paid IN (@)', 'v=2005-05-24&v=2005-05-26+00:00')).toBe('14');
    expect(await find('paid <= @', 'v=2005-05-25+00:00')).toBe('12');
    expect(await find("paid <= '@ 12:00'", 'v=25.5.2005', GERMAN)).toBe('12');
    for (const type of ['date', 'datetime']) {
      expect(await find('paid <= @', 'v=25.05.2005', GERMAN, { markers: { v: { type } } })).toBe('123');
    }
  });

  test('a marker takes the type of what it is compared with', async () => {
    const { ask, find } = await setupPayments();
    for (const sql of [
      'SELECT id FROM payments WHERE amount = @',
      "SELECT id FROM payments WHERE ROUND(amount, 2) IN ('@')",
      'SELECT id FROM payments WHERE amount * 2 = @ * 2',
      'SELECT p.id FROM people x JOIN payments p ON p.person_id = x.id AND p.amount = @',
      'SELECT id, SUM(amount) AS total FROM payments GROUP BY id HAVING total = @',
      'SELECT id FROM (SELECT id, amount AS note FROM payments) d WHERE d.note = @',
      'WITH c (id, n) AS (SELECT id, amount FROM payments) SELECT id FROM c WHERE n = @',
      'SELECT id FROM payments WHERE (id, amount) = (3, @)',
      'SELECT id FROM payments p WHERE @ = (SELECT MAX(amount) FROM payments WHERE id = p.id)',
    ]) {
      expect([sql, await ask(sql, 'v=2,99', GERMAN), await ask(sql, 'v=2.99'), await ask(sql, 'v=2,99')]).toEqual([
        sql,
        '3',
        '3',
        400,
      ]);
    }
    expect(await find('note = @', 'v=2,99')).toBe('3');
    const either = "amount = @ OR paid = @ OR note = @ OR note LIKE '@ %'";
    const found = await Promise.all(['long', '2,99', '2', '2005-05-26'].map((text) => find(either, `v=${text}`)));
    expect([...found, await find(either, 'v=0,99', GERMAN)]).toEqual(['2', '3', '4', '4', '2']);
    expect(await find("'@' = '' OR amount = @", 'v=2,99')).toBe(400);
    expect([await find('paid > @', 'v=21.12.2026'), await find('paid < @', 'v=21.12.2026', GERMAN)]).toEqual([
      400,
      '1234',
    ]);
  });

  test("a builder's condition reads its value in the same way", async () => {
    const { client } = await setupPayments({}, OPEN);
    const save = (column, operator, value, headers) =>
      client.submit(
        '/admin/new/select',
        {
          table: 'payments',
          'conditions.0.column': `payments.${column}`,
          'conditions.0.operator': operator,
          'conditions.0.value': value,
        },
        headers,
      );
    const ids = async (...condition) => (await save(...condition)).rows.map(([id]) => id).join('');
    expect(await ids('amount', 'equals', '0,99', GERMAN)).toBe('2');
    expect(await ids('amount', 'oneOf', '0,99, 2,99', GERMAN)).toBe('23');
    expect(await ids('amount', 'oneOf', '0.99,2.99')).toBe('23');
    expect(await ids('paid', 'equals', '25.05.2005', GERMAN)).toBe('23');
    expect(await ids('paid', 'atMost', '2005-05-25')).toBe('123');
    const refused = await save('amount', 'equals', '0,99');
    expect([refused.rows, refused.text]).toEqual([[], expect.stringContaining('such as 12.5')]);
    expect((await refused.submit({ name: 'cheap', intent: 'save' })).status).toBe(422);
  });

  test('a form reads numbers and dates as the visitor writes them', async () => {
    const { client, db } = await setupPayments({ payment: form({ table: 'payments' }) }, OPEN);
    const refused = await client.submit('/payment', { amount: '1.000', paid: '31.12.26' }, GERMAN);
    expect([refused.status, refused.errors]).toEqual([
      422,
      { amount: expect.stringContaining('Write 1,0000 or 1000.'), paid: expect.stringContaining('31.12.2024 18:30') },
    ]);
    await refused.submit({ amount: '1.234,5', paid: '21.12.2026 9:05' }, GERMAN);
    const [saved] = await db.query('SELECT amount, paid FROM payments WHERE id = 6');
    expect([Number(saved.amount), saved.paid]).toEqual([1234.5, expect.stringContaining('2026-12-21 09:05:00')]);
  });

  test('a wrong regular expression or sort keeps the search form', async () => {
    const people = select(`SELECT name FROM people WHERE name REGEXP '${M}' ORDER BY id`, { sortable: true });
    const { client, failures } = await setup({ people, find: { type: 'search', query: 'people' } });
    const page = await client.get('/find?v=(an');
    expect(page).toMatchObject({
      status: 400,
      fields: { v: ['(an'] },
      errors: { v: expect.stringContaining('regular') },
    });
    expect((await client.get('/people?v=[')).status).toBe(400);
    const unsorted = await client.get('/find?v=^b&sort=nothing');
    expect([unsorted.status, unsorted.fields, unsorted.rows]).toEqual([400, { v: ['^b'] }, [['Bob']]]);
    expect([unsorted.text, failures]).toEqual([expect.stringContaining('Parameter "sort"'), []]);
  });
}
