import { wrapMysql2 } from '@unstale/mysql2';
import { startMariaDb } from '@unstale/testing';
import mysql from 'mysql2';
import { describe } from 'vitest';
import { describeControls } from '../../wrapper/test/suites/controls.js';
import { describeInvalidation } from '../../wrapper/test/suites/invalidation.js';
import { describeLoaders } from '../../wrapper/test/suites/loaders.js';
import { describeOrms } from '../../wrapper/test/suites/orms.js';
import { describeRandom } from '../../wrapper/test/suites/random.js';
import { describeShop } from '../../wrapper/test/suites/shop.js';
import { onDriver } from '../../wrapper/test/support/harness.js';
import { describeDriver } from './suites/driver.js';
import { describeState } from './suites/state.js';
import { describeStatements } from './suites/statements.js';

function openPool({ createPool }, uri, { size = 4, method = 'query', ...options } = {}) {
  const raw = createPool({ uri, connectionLimit: size, multipleStatements: true, ...options });
  const pool = raw.promise();
  const queryOn = (target) => async (sql, params) => (await target[params ? method : 'query'](sql, params))[0];
  async function connect() {
    const connection = await pool.getConnection();
    return { raw: connection.connection, query: queryOn(connection), release: () => connection.release() };
  }
  return { raw, query: queryOn(pool), connect, end: () => pool.end() };
}

const DIALECT = {
  reads: [
    'SELECT `test`.`book`.`title` FROM `test`.`book` WHERE `id` = ? # it is 1',
    'SELECT CAST(sold AS DECIMAL(10, 2)) AS n FROM book WHERE id = ?',
    'SELECT title FROM book WHERE title <> "it\\"s 1" AND id = ?',
  ],
  writes: [
    "INSERT INTO book VALUES (?, ?, 'up', 0) ON DUPLICATE KEY UPDATE author_id = VALUES(author_id), sold = 2",
    "REPLACE INTO author VALUES (?, 'replaced')",
    'UPDATE book b JOIN author a ON a.id = b.author_id SET b.sold = 1, a.name = b.title WHERE b.id = ?',
    'UPDATE book SET sold = CAST(sold + 1 AS DECIMAL(3, 0)) WHERE id = ?',
    'DELETE FROM book WHERE id = ? RETURNING id',
  ],
};

const wrap = (options) => wrapMysql2(mysql, options);

// One file, so that the server is started once.
onDriver({ name: 'mysql2', software: 'mariadb', start: startMariaDb, bare: mysql, wrap, openPool }, (context) => {
  describe('as the bare driver', () => describeDriver(context));
  describe('invalidation', () => describeInvalidation(context));
  describe('statements', () => describeStatements(context));
  describe('loaders', () => describeLoaders(context));
  describe('controls', () => describeControls(context));
  describe('at random', () => describeRandom(context, DIALECT));
  describe('under an ORM', () => describeOrms(context));
  describe('in a shop', () => describeShop(context, 2 / 3));
  describe('connection state', () => describeState(context));
});
