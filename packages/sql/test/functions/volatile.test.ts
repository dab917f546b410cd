import { isInstalled } from '@unstale/testing';
import { describe, expect, it } from 'vitest';
import { compile } from '../../src/index.js';
import { useEngine } from './engines.js';

const MOMENT = /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d$/;

describe.each(['mysql', 'sqlite', 'postgres'])('repeatability for %s', (dialect) => {
  const isRepeatable = (expression) => compile(`SELECT ${expression}`, { dialect }).repeatable;

  it.each(['NOW()', 'CURRENT_TIMESTAMP', 'CURDATE()', 'UTC_TIME(3)', 'UNIX_TIMESTAMP()', 'RAND()', 'UUID()', 'USER()'])(
    '%s is not repeatable, wherever it stands',
    (call) => expect(isRepeatable(`CONCAT('a', ${call})`)).toBe(false),
  );

  it('UNIX_TIMESTAMP of a date is', () => expect(isRepeatable("UNIX_TIMESTAMP('2024-01-01')")).toBe(true));
});

for (const name of ['sqlite', 'postgres', 'mariadb']) {
  describe.runIf(name === 'sqlite' || isInstalled(name))(name, () => {
    const engine = useEngine(name);

    it('tells one time, in UTC, throughout a statement', async () => {
      const before = Math.floor(Date.now() / 1000);
      const [row] = await engine.db.query(
        `SELECT NOW() AS now, CURRENT_TIMESTAMP(3) AS fine, CURDATE() AS day, CURTIME() AS clock,
                UNIX_TIMESTAMP() AS seconds, TIMESTAMPDIFF(HOUR, NOW() - INTERVAL 1 DAY, UTC_TIMESTAMP()) AS hours`,
      );
      expect(row.now).toMatch(MOMENT);
      expect(row.fine).toMatch(new RegExp(`^${row.now}\\.\\d{3}$`));
      expect(`${row.day} ${row.clock}`).toBe(row.now);
      expect(row.seconds).toBe(Date.parse(`${row.day}T${row.clock}Z`) / 1000);
      expect(row.seconds).toBeGreaterThanOrEqual(before - 1);
      expect(row.seconds).toBeLessThanOrEqual(Date.now() / 1000 + 1);
      expect(row.hours).toBe(24);
    });

    it('draws anew for each row, also where the translation needs a value twice', async () => {
      const rows = await engine.db.query(
        `SELECT RAND() AS number, UPPER(UUID()) AS id, SQRT(RAND()) AS root, SHA1(CONCAT(a.id, UUID())) AS token,
                UPPER(LOWER(UPPER(MD5(RAND())))) AS hash, ELT(FLOOR(RAND() * 2) + 1, 'a', 'b') AS letter
         FROM samples a, samples b`,
      );
      for (const column of ['number', 'id', 'root', 'token', 'hash']) {
        expect(new Set(rows.map((row) => row[column])).size, column).toBe(64);
      }
      expect(rows.every(({ number }) => number >= 0 && number < 1)).toBe(true);
      expect(new Set(rows.map(({ letter }) => letter))).toEqual(new Set(['a', 'b']));
      expect(rows[0].id).toMatch(/^[0-9A-F]{8}(-[0-9A-F]{4}){3}-[0-9A-F]{12}$/);
    });

    it.runIf(name !== 'mariadb')("refuses a MySQL connection's state, and says what to use", async () => {
      await expect(engine.db.query('SELECT LAST_INSERT_ID()')).rejects.toThrow(/LAST_INSERT_ID.*insertId/);
      await expect(engine.db.query('SELECT RAND(7)')).rejects.toThrow(/RAND with a seed/);
    });
  });
}
