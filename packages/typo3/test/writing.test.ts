import fc from 'fast-check';
import { createCacheManager } from 'unstale';
import { createDatabase } from 'unstale/dbal';
import { createTypo3Db } from 'unstale/typo3';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { onEveryEngine } from './engines.js';

onEveryEngine((site) => {
  const members = (fields, where = '') => site.typo3.exec_SELECTgetRows(fields, 'members', where, '', 'uid');

  describe('writing', () => {
    it('inserts, updates, deletes and truncates', async () => {
      const { typo3 } = site;
      const avatar = Buffer.from([0, 39, 255]);
      expect(await typo3.exec_INSERTquery('members', { username: "o'hara", email: null, avatar })).toBe(true);
      expect([typo3.sql_insert_id(), typo3.sql_affected_rows()]).toEqual([1, 1]);
      await typo3.exec_INSERTquery('members', { username: "LOWER('ANN')", logins: true }, ['username']);
      expect(
        await typo3.exec_UPDATEquery('members', 'uid = 2', { email: 'a@b.example', logins: 'logins + 1' }, 'logins'),
      ).toBe(true);
      expect(await members('username, email, logins, avatar')).toEqual([
        { username: "o'hara", email: null, logins: 0, avatar },
        { username: 'ann', email: 'a@b.example', logins: 2, avatar: null },
      ]);
      expect([await typo3.exec_DELETEquery('members', 'uid = 9'), typo3.sql_affected_rows()]).toEqual([true, 0]);
      expect([await typo3.exec_DELETEquery('members', 'uid = 1'), typo3.sql_affected_rows()]).toEqual([true, 1]);
      expect([await typo3.exec_TRUNCATEquery('members'), await members('*')]).toEqual([true, []]);
    });

    it.each([2, 1200])('inserts %i rows at once, with NULL as NULL and no-quote fields by name', async (count) => {
      const rows = Array.from({ length: count }, (_, index) => [`user${index}`, null, '1 + 2']);
      expect(await site.typo3.exec_INSERTmultipleRows('members', ['username', 'email', 'logins'], rows, 'logins')).toBe(
        true,
      );
      expect(site.typo3.sql_affected_rows()).toBe(count);
      expect(await site.typo3.exec_SELECTcountRows('*', 'members', 'email IS NULL AND logins = 3')).toBe(count);
    });

    it('reports failure by false', async () => {
      const { typo3 } = site;
      await typo3.exec_INSERTquery('members', { username: 'ann' });
      expect([await typo3.exec_INSERTquery('members', { username: 'ann' }), typo3.sql_errno()]).toEqual([false, 1062]);
      expect([await typo3.exec_INSERTquery('members', {}), typo3.sql_errno()]).toEqual([false, 1065]);
      expect([await typo3.exec_UPDATEquery('members', '', {}), typo3.sql_affected_rows()]).toEqual([false, -1]);
      expect(await typo3.exec_DELETEquery('members', ' ')).toBe(false);
      await expect(typo3.exec_DELETEquery('members')).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
      expect(await members('username')).toEqual([{ username: 'ann' }]);
    });

    it('gives overlapping calls their own status', async () => {
      const { typo3 } = site;
      const insert = async (table, username) => {
        await typo3.exec_INSERTquery(table, { username });
        return { username, uid: typo3.sql_insert_id(), errno: typo3.sql_errno() };
      };
      const seen = await Promise.all(
        ['a', 'b', 'c', 'd', 'e'].map((name) => insert(name === 'c' ? 'missing' : 'members', name)),
      );
      expect(seen.map(({ errno }) => errno)).toEqual([0, 0, 1146, 0, 0]);
      expect(seen).toEqual(expect.arrayContaining(await members('username, uid, 0 AS errno')));
    });

    it('works within a transaction', async () => {
      const work = site.db.transaction(async (tx) => {
        throw new Error(`inserted: ${await createTypo3Db(tx).exec_INSERTquery('members', { username: 'ann' })}`);
      });
      await expect(work).rejects.toThrow('inserted: true');
      expect(await members('*')).toEqual([]);
    });

    it('prints failures while debugOutput is on', async () => {
      const print = vi.spyOn(console, 'error').mockImplementation(() => {});
      onTestFinished(() => print.mockRestore());
      await site.typo3.exec_DELETEquery('missing', '');
      site.typo3.debugOutput = true;
      await members('*');
      await site.typo3.exec_UPDATEquery('missing', 'uid = 1', { a: 'x' });
      expect(print.mock.calls).toEqual([[expect.stringMatching(/1146[^]*UPDATE missing/)]]);
      expect(site.typo3.debug_lastBuiltQuery).toBe("UPDATE missing SET a='x' WHERE uid = 1");
    });

    it('follows a mapping, and keeps prepared queries in the dbal cache', async () => {
      const caches = createCacheManager();
      const mapping = { tx_library_book: { table: 'book', columns: { title: 'book_title' } } };
      const db = createDatabase({ url: await site.server.createDatabase(), caches, mapping });
      onTestFinished(() => db.close().then(() => caches.close()));
      const typo3 = createTypo3Db(db);
      expect(await typo3.admin_query('CREATE TABLE tx_library_book (uid INT PRIMARY KEY, title TEXT)')).toBe(true);
      await typo3.exec_INSERTmultipleRows(
        'tx_library_book',
        ['uid', 'title'],
        [
          [1, 'Emma'],
          [2, 'Persuasion'],
        ],
      );
      const stored = caches.stats().dbal.sets;
      const statement = typo3.prepare_SELECTquery('*', 'tx_library_book', 'uid > ?', '', 'title', '1');
      await statement.execute([0]);
      expect(statement.fetchAll()).toEqual([{ uid: 1, title: 'Emma' }]);
      await vi.waitFor(() => expect(caches.stats().dbal.sets).toBe(stored + 1));
      expect(Object.keys(await typo3.admin_get_fields('tx_library_book'))).toEqual(['uid', 'title']);
    });
  });

  describe('quoting', () => {
    const awkward = [...'\'"`\\%_?:$,;#-/* \n\r\t\x1aZ0', '\0'];
    const character = fc.oneof(
      fc.constantFrom(...awkward),
      fc.string({ unit: 'grapheme', minLength: 1, maxLength: 1 }),
    );
    const text = fc.string({ unit: character, maxLength: 12 });
    const check = (test) => fc.assert(fc.asyncProperty(text, test), { seed: 5, numRuns: 100 });

    it('brings any string back as it was', () =>
      check(async (value) => {
        const { typo3 } = site;
        const literals = [
          typo3.fullQuoteStr(value, 'members'),
          `'${typo3.quoteStr(value, 'members')}'`,
          `"${typo3.quoteStr(value, 'members')}"`,
        ];
        const fields = literals.map((literal, index) => `${literal} AS c${index}`).join(', ');
        expect(typo3.sql_fetch_row(await typo3.sql_query(`SELECT ${fields}`))).toEqual([value, value, value]);

        await typo3.exec_DELETEquery('members', '');
        await typo3.exec_INSERTquery('members', { note: value });
        await typo3.sql_query(typo3.INSERTquery('members', { note: value }));
        await typo3.exec_INSERTquery('members', typo3.fullQuoteArray({ note: value }, 'members'), 'note');
        expect(await members('note', `note = ${literals[0]}`)).toEqual([
          { note: value },
          { note: value },
          { note: value },
        ]);
      }));

    it('finds any string by searchQuery, and by an escaped LIKE pattern', () =>
      check(async (value) => {
        const { typo3 } = site;
        const note = `<<${value}>>`;
        await typo3.exec_DELETEquery('members', '');
        await typo3.exec_INSERTmultipleRows('members', ['note'], [[note], [`<<${value.replace(/[%_\\]|$/, 'q')}>>`]]);
        expect(await members('note', typo3.searchQuery([note], ['note'], 'members'))).toEqual([{ note }]);
        const pattern = typo3.fullQuoteStr(typo3.escapeStrForLike(note.replaceAll('\\', '\\\\'), 'members'), 'members');
        expect(await members('note', `note LIKE ${pattern}`)).toEqual([{ note }]);
      }));

    it('searches several fields for all words or any', async () => {
      const search = async (...args) => {
        const where = site.typo3.searchQuery(args[0], ['title', 'bodytext'], 'news', args[1]);
        return (await site.typo3.exec_SELECTgetRows('uid', 'news', where, '', 'uid')).map((row) => row.uid);
      };
      expect(await search(['KETTLE', 'toaster'])).toEqual([2]);
      expect(await search(['100%', 'toaster'], 'OR')).toEqual([1, 2]);
    });

    it('matches whole items of a comma list, and cleaned integers', async () => {
      const { typo3 } = site;
      await typo3.exec_INSERTmultipleRows(
        'members',
        ['usergroup'],
        [['4'], ['4,1'], ['1,4,2'], ['1,4'], ['14,41'], [null]],
      );
      expect(await typo3.exec_SELECTcountRows('*', 'members', typo3.listQuery('usergroup', 4, 'members'))).toBe(4);
      expect(await members('uid', `uid IN (${typo3.cleanIntList('2,3) OR (1')})`)).toEqual([{ uid: 2 }, { uid: 3 }]);
      expect(await members('uid', `uid IN (${typo3.cleanIntArray(['5th', 'x'])})`)).toEqual([{ uid: 5 }]);
    });
  });
});
