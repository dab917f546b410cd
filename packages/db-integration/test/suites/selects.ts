import { expect, test } from 'vitest';
import { PEOPLE, select } from '../support/setup.ts';

export function selectSuite(setup) {
  test('a marker inside a string is bound, and what visitors type stays text', async () => {
    const { client } = await setup({ people: select(`${PEOPLE} ORDER BY id`) });
    const names = (name) => client.column(`/people?${new URLSearchParams({ name })}`, 1);
    expect(await names('')).toHaveLength(4);
    expect(await names('ann')).toEqual(['Ann', 'Joanna']);
    expect(await names("o'h")).toEqual(["O'Hara 100%"]);
    expect(await names('%')).toEqual(["O'Hara 100%"]);
    for (const name of ['_', '\\', "' OR '1'='1", "'; DROP TABLE people; --", ':marker1', '###WFQBE_NAME###', '$&']) {
      const page = await client.get(`/people?${new URLSearchParams({ name })}`);
      expect([page.status, page.rows]).toEqual([200, []]);
    }
    expect((await client.get('/people?name=a%00')).status).toBe(400);
  });

  test('empty markers drop their conditions; typed ones are checked; lists expand', async () => {
    const sql = `SELECT name FROM people WHERE (team_id IN (###WFQBE_TEAM###) OR id = '###WFQBE_ID###')
      AND born >= ###WFQBE_SINCE### AND active = ###WFQBE_ACTIVE### ORDER BY id`;
    const markers = { team: { type: 'integer' }, since: { type: 'date' }, active: { type: 'boolean', default: true } };
    const { client } = await setup({ people: select(sql, { markers }) });
    expect(await client.column('/people')).toEqual(['Ann', 'Joanna', "O'Hara 100%"]);
    expect(await client.column('/people?team=1&team=2')).toEqual(['Ann', 'Joanna']);
    expect(await client.column('/people?team=2&id=4')).toEqual(['Joanna', "O'Hara 100%"]);
    expect(await client.column('/people?active=0')).toEqual(['Bob']);
    expect(await client.column('/people?since=2000-01-01')).toEqual(['Joanna']);
    expect(await client.column('/people?id=abc')).toEqual([]);
    expect((await client.get('/people?team=1+OR+1')).text).toContain('Parameter "team": Enter a whole number.');
    expect((await client.get('/people?since=2023-02-30')).status).toBe(400);
  });

  test('pages have a total, and sorting is by allowed columns only', async () => {
    const sql = 'SELECT p.id, p.name AS who, t.title FROM people p LEFT JOIN teams t ON t.id = p.team_id ORDER BY p.id';
    const { client } = await setup({ people: select(sql, { pageSize: 3, sortable: ['who', 'title'] }) });
    const first = await client.get('/people');
    expect(first.text).toContain('1–3 of 4');
    expect((await client.get(first.link('Next'))).rows).toEqual([['4', "O'Hara 100%", '']]);
    expect((await client.get('/people?page=99999999999999999999')).text).toContain('4–4 of 4');
    const ascending = await client.get(first.link('who'));
    expect(await client.column(ascending.link('who'))).toEqual(['4', '3', '2']);
    expect(await client.column('/people?sort=title&size=4')).toEqual(['4', '3', '1', '2']);
    for (const bad of ['sort=id', 'sort=who;DROP', 'sort=who&dir=,1', 'page=x']) {
      expect((await client.get(`/people?${bad}`)).status).toBe(400);
    }
  });

  test('the total and the pages are right for every shape of select', async () => {
    const shapes = {
      grouped: ['SELECT team_id, COUNT(*) AS n FROM people GROUP BY team_id ORDER BY n DESC', 3, '1'],
      distinct: ['SELECT DISTINCT active FROM people ORDER BY active;', 2, '0'],
      aggregate: ['SELECT MAX(id) FROM people -- the last', 1, '4'],
      union: ['SELECT name FROM people UNION SELECT title FROM teams ORDER BY name DESC', 6, 'Red'],
      limited: ['SELECT name FROM people ORDER BY id DESC LIMIT ###WFQBE_TOP###', 3, "O'Hara 100%"],
      common: ['WITH red AS (SELECT * FROM people WHERE team_id = 1) SELECT name FROM red ORDER BY name', 2, 'Ann'],
      limitedTwins: ['SELECT * FROM teams t JOIN people p ON t.id = p.team_id ORDER BY p.id DESC LIMIT 2', 2, '3'],
      commonGrouped: ['WITH x AS (SELECT * FROM people) SELECT active FROM x GROUP BY active ORDER BY 1', 2, '0'],
      bracketed: ['(SELECT name FROM people ORDER BY id LIMIT 1) UNION (SELECT title FROM teams) ORDER BY 1', 3, 'Ann'],
      twins: ['SELECT * FROM teams t JOIN people p ON t.id = p.team_id ORDER BY p.id DESC', 3, '3'],
      chosen: [
        'SELECT CONCAT(name, ###WFQBE_TOP###) AS x FROM people ORDER BY id = ###WFQBE_TOP### DESC',
        4,
        'Joanna3',
      ],
    };
    const entries = Object.entries(shapes);
    const { client, failures } = await setup(
      Object.fromEntries(entries.map(([name, [sql]]) => [name, select(sql, { sortable: true })])),
    );
    for (const [name, [, total, first]] of entries) {
      const page = await client.get(`/${name}?size=1&top=3`);
      expect(failures).toEqual([]);
      expect([name, page.rows[0][0], page.text]).toEqual([name, first, expect.stringContaining(`1–1 of ${total}`)]);
      expect((await client.get(page.link(page.headings[0]))).status).toBe(200);
    }
    expect(await client.column('/limited?top=3&sort=name')).toEqual(['Bob', 'Joanna', "O'Hara 100%"]);
    expect((await client.get('/limited?top=-1')).status).toBe(400);
  });

  test('exports hold all matching rows, alike on every engine', async () => {
    const { client } = await setup({ people: select(`${PEOPLE} ORDER BY id`, { pageSize: 1 }) });
    expect((await client.get('/people?name=ann&format=csv')).body).toBe(
      'id,name,email,team_id,born,active\r\n1,Ann,ann@example.com,1,1990-01-15,1\r\n3,Joanna,,2,2001-12-31,1\r\n',
    );
    expect(JSON.parse((await client.get('/people?name=jo&format=json')).body)).toEqual([
      { id: 3, name: 'Joanna', email: null, team_id: 2, born: '2001-12-31', active: 1 },
    ]);
    expect((await client.get('/people?name=jo&format=xml')).body).toContain(
      '<field name="name">Joanna</field><field name="email" null="true"/>',
    );
    expect((await client.get('/people?name=nobody&format=csv')).body).toBe('id,name,email,team_id,born,active\r\n');
  });

  test('a select cannot write, not even through a hook or a function', async () => {
    const queries = {
      hooked: select(PEOPLE, { hooks: { beforeQuery: () => ({ sql: 'DELETE FROM people', params: {} }) } }),
      calling: select('SELECT purge_people() AS x'),
    };
    const { client, db, failures } = await setup(queries);
    if (db.dialect === 'postgres') {
      await db.native("CREATE FUNCTION purge_people() RETURNS int LANGUAGE sql AS 'DELETE FROM people; SELECT 1'");
    } else if (db.dialect === 'mysql') {
      await db.native('CREATE FUNCTION purge_people() RETURNS int BEGIN DELETE FROM people; RETURN 1; END');
    }
    expect((await client.get('/hooked')).status).toBe(500);
    expect((await client.get('/calling')).status).toBe(500);
    expect(failures[0].message).toContain('A select can only read');
    expect(await db.query('SELECT id FROM people')).toHaveLength(4);
  });
}
