import { FETCH_NUM, PARAM_BOOL, PARAM_INT, PARAM_NULL, PARAM_STR } from 'unstale/dbal';
import { describe, expect, it } from 'vitest';
import { onEveryEngine } from './engines.js';

onEveryEngine((site) => {
  function drain(result) {
    const rows = [];
    for (let row; (row = site.typo3.sql_fetch_assoc(result)) !== false;) rows.push(row);
    return rows;
  }
  const uids = (rows) => rows.map((row) => row.uid);

  describe('selecting', () => {
    it('groups, orders by an alias and limits', async () => {
      const result = await site.typo3.exec_SELECTquery('COUNT(0) AS n, pid', 'pages', 'pid > 1', 'pid', 'n DESC', '10');
      expect(drain(result)).toEqual([
        { n: 3, pid: 2 },
        { n: 1, pid: 3 },
      ]);
    });

    it('takes the parts as an object, some left out', async () => {
      const result = await site.typo3.exec_SELECT_queryArray({ SELECT: '*', FROM: 'pages', WHERE: 'doktype = 254' });
      expect(uids(drain(result)).sort()).toEqual([3, 6]);
    });

    it.each(['category.uid = 1', ' AND category.uid = 1', 'and(news.uid = 1) OR news.uid = 2'])(
      'joins through an MM table where %s',
      async (where) => {
        const result = await site.typo3.exec_SELECT_mm_query(
          '*',
          'news',
          'news_mm',
          'category',
          where,
          '',
          'news.uid DESC',
          '10',
        );
        expect(drain(result).map((row) => [row.uid_local, row.title])).toEqual([
          [2, 'Products'],
          [1, 'Products'],
        ]);
      },
    );

    it('joins a table to itself', async () => {
      const result = await site.typo3.exec_SELECT_mm_query(
        'news_join.title',
        'news',
        'news_mm',
        'news',
        'news.uid = 3',
      );
      expect(drain(result)).toEqual([{ title: 'Toaster launch' }]);
    });

    it('gives rows as a list, by a field, singly or counted', async () => {
      const { typo3 } = site;
      expect(uids(await typo3.exec_SELECTgetRows('*', 'news', 'pid = 11', '', 'uid'))).toEqual([1, 2]);
      expect(await typo3.exec_SELECTgetRows('uid, pid', 'news', '', '', 'uid', '', 'pid')).toEqual({
        11: { uid: 2, pid: 11 },
        12: { uid: 3, pid: 12 },
      });
      await expect(typo3.exec_SELECTgetRows('uid', 'news', '', '', '', '', 'pid')).rejects.toThrow(/no field "pid"/);
      expect(await typo3.exec_SELECTgetSingleRow('uid', 'news', '', '', 'uid DESC')).toEqual({ uid: 3 });
      expect(await typo3.exec_SELECTgetSingleRow('uid, uid, pid', 'news', 'uid = 1', '', '', true)).toEqual([1, 1, 11]);
      expect(await typo3.exec_SELECTcountRows('published', 'news')).toBe(1);
    });

    it.each([
      ['exec_SELECTgetRows', [], null],
      ['exec_SELECTgetSingleRow', false, null],
      ['exec_SELECTcountRows', 0, false],
    ])('%s tells no rows from a failure', async (method, none, failed) => {
      const { typo3 } = site;
      expect(await typo3[method]('*', 'missing', '')).toBe(failed);
      expect([typo3.sql_errno(), typo3.sql_error()]).toEqual([1146, expect.stringContaining('missing')]);
      expect(await typo3[method]('*', 'news', 'uid = 99')).toEqual(none);
      expect([typo3.sql_errno(), typo3.sql_error()]).toEqual([0, '']);
    });

    it('reads, rewinds and frees a result', async () => {
      const { typo3 } = site;
      const result = await typo3.sql_query('SELECT uid, title, published FROM news ORDER BY uid');
      expect(typo3.sql_num_rows(result)).toBe(3);
      expect([0, 1, 2, 3].map((at) => typo3.sql_field_type(result, at))).toEqual(['int', 'varchar', 'datetime', false]);
      expect([typo3.sql_data_seek(result, 3), typo3.sql_data_seek(result, 2)]).toEqual([false, true]);
      expect([typo3.sql_fetch_row(result), typo3.sql_fetch_row(result)]).toEqual([[3, 'Summer break', null], false]);
      typo3.sql_data_seek(result, 0);
      expect(typo3.sql_fetch_assoc(result)).toEqual({
        uid: 1,
        title: 'Kettle recalled',
        published: '2024-03-01 08:00:00',
      });
      expect([typo3.sql_free_result(result), typo3.sql_fetch_assoc(result)]).toEqual([true, false]);
      expect(typo3.sql_num_rows(await typo3.sql_query('SELECT * FROM news WHERE uid = 99'))).toBe(0);
    });

    it('passes false on from a failed query', async () => {
      const { typo3 } = site;
      const result = await typo3.exec_SELECTquery('*', 'news', 'uid ==== 1');
      expect([result, typo3.sql_errno()]).toEqual([false, 1064]);
      for (const reader of ['sql_num_rows', 'sql_fetch_assoc', 'sql_fetch_row', 'sql_data_seek', 'sql_free_result']) {
        expect(typo3[reader](result, 0)).toBe(false);
      }
      expect([await typo3.sql_pconnect(), await typo3.sql_select_db('site')]).toEqual([true, true]);
    });
  });

  describe('a prepared query', () => {
    const prepare = (where, ...rest) => site.typo3.prepare_SELECTquery('uid', 'pages', where, '', 'uid', ...rest);

    it('runs again and again, freed in between, and is compiled once', async () => {
      const statement = prepare('pid = :parent');
      const children = [];
      let parsed;
      for (const pid of [1, 2, 3, 4]) {
        expect(await statement.execute({ ':parent': pid })).toBe(true);
        for (let row; (row = statement.fetch()) !== false;) children.push(row.uid);
        statement.free();
        parsed ??= site.db.stats().statements.parsed;
      }
      expect(children).toEqual([2, 3, 4, 5, 7, 6]);
      expect(site.db.stats().statements.parsed).toBe(parsed);
    });

    it.each([
      ['pid = ? AND title = ?', (s) => s.bindValue(2, 'Kettles', PARAM_STR).bindValue(1, 2, PARAM_INT).execute()],
      ['pid = ? AND title = ?', (s) => s.bindValues([2, 'Kettles']).execute()],
      ['pid = ? AND title = ?', (s) => s.bindValues([1, 'Storage']).execute([2, 'Kettles'])],
      ['pid = :pid AND title = :title', (s) => s.bindValue(':title', 'Kettles').bindValue(':pid', 2).execute()],
      ['pid = :pid AND title = :title', (s) => s.bindValues({ ':title': 'Kettles', ':pid': 2 }).execute()],
      ['uid = :n + :n', (s) => s.execute({ ':n': 2 })],
      [
        'uid = 4 AND doktype = ? AND ? IS NULL',
        (s) => s.bindValue(1, true, PARAM_BOOL).bindValue(2, null, PARAM_NULL).execute(),
      ],
    ])('binds by position or name, whatever the order: %s', async (where, execute) => {
      const statement = prepare(where);
      expect(await execute(statement)).toBe(true);
      expect(statement.fetchAll()).toEqual([{ uid: 4 }]);
    });

    it('takes parts and values up front, and sees no placeholder in a string', async () => {
      const parts = { SELECT: 'uid', FROM: 'pages', WHERE: "pid = ? AND title IN ('How to?', ':x')" };
      const statement = site.typo3.prepare_SELECTqueryArray(parts, [2]);
      await statement.execute();
      expect(statement.fetchAll()).toEqual([{ uid: 7 }]);
    });

    it('counts, seeks and switches the fetch mode', async () => {
      const statement = prepare('pid = :pid', '2', { ':pid': 2 });
      await statement.execute();
      expect([statement.rowCount(), statement.seek(1), statement.fetch(FETCH_NUM)]).toEqual([2, true, [5]]);
      statement.setFetchMode(FETCH_NUM);
      expect([statement.seek(9), statement.seek(0), statement.fetchAll()]).toEqual([false, true, [[4], [5]]]);
    });

    it('reports failure by false, and a wrong type by throwing', async () => {
      const statement = prepare('nowhere = ?');
      expect(statement.fetch()).toBe(false);
      expect(() => statement.bindValue(1, '5', PARAM_INT)).toThrow(/PARAM_INT/);
      expect(await statement.execute([1])).toBe(false);
      expect(statement.errorInfo()).toEqual([1054, site.typo3.sql_error()]);
      expect(statement.errorCode()).toBe(1054);
      expect(await prepare('((', '', [1]).execute()).toBe(false);
      expect(await prepare('uid = ? AND pid = :pid').execute([1, 0])).toBe(false);
    });
  });

  describe('administration', () => {
    it('lists tables, fields and keys', async () => {
      const { typo3 } = site;
      expect(Object.keys(await typo3.admin_get_tables()).sort()).toEqual([
        'category',
        'members',
        'news',
        'news_mm',
        'pages',
      ]);
      expect(await typo3.admin_get_fields('pages')).toMatchObject({
        uid: {
          Field: 'uid',
          Type: expect.stringMatching(/^int/),
          Null: 'NO',
          Key: 'PRI',
          Default: null,
          Extra: 'auto_increment',
        },
        pid: { Key: 'MUL', Default: '0' },
        title: { Type: 'varchar(80)', Key: '', Default: "it's new", Extra: '' },
      });
      expect((await typo3.admin_get_fields('members')).username).toMatchObject({
        Null: 'YES',
        Key: 'UNI',
        Default: null,
      });
      const keys = await typo3.admin_get_keys('pages');
      expect(keys.map((key) => [key.Key_name, key.Seq_in_index, key.Column_name, key.Non_unique])).toEqual([
        ['PRIMARY', 1, 'uid', 0],
        ['parent', 1, 'pid', 1],
        ['parent', 2, 'doktype', 1],
      ]);
    });

    it('gives nothing for an unknown table', async () => {
      expect([await site.typo3.admin_get_fields('page'), await site.typo3.admin_get_keys('page')]).toEqual([{}, []]);
      expect(site.typo3.sql_error()).toContain('Did you mean "pages"?');
    });
  });
});
