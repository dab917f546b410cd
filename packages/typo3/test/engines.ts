import { isInstalled, startMariaDb, startPostgres } from '@unstale/testing';
import { createDatabase } from 'unstale/dbal';
import { createTypo3Db } from 'unstale/typo3';
import { afterAll, beforeAll, beforeEach, describe } from 'vitest';

const SITE = `
CREATE TABLE pages (
  uid INT NOT NULL AUTO_INCREMENT, pid INT NOT NULL DEFAULT 0, doktype TINYINT UNSIGNED NOT NULL DEFAULT 1,
  title VARCHAR(80) NOT NULL DEFAULT 'it''s new', PRIMARY KEY (uid), KEY parent (pid, doktype));
CREATE TABLE news (uid INT AUTO_INCREMENT PRIMARY KEY, pid INT, title VARCHAR(80), bodytext TEXT, published DATETIME);
CREATE TABLE category (uid INT PRIMARY KEY, title VARCHAR(80));
CREATE TABLE news_mm (uid_local INT, uid_foreign INT);
CREATE TABLE members (
  uid INT AUTO_INCREMENT PRIMARY KEY, username VARCHAR(50), email VARCHAR(80), usergroup VARCHAR(50), note TEXT,
  avatar BLOB, logins INT DEFAULT 0, UNIQUE KEY login (username));
INSERT INTO pages VALUES
  (1, 0, 1, 'Home'), (2, 1, 1, 'Products'), (3, 1, 254, 'Storage'), (4, 2, 1, 'Kettles'), (5, 2, 1, 'Toasters'),
  (6, 3, 254, 'Archive'), (7, 2, 1, 'How to?');
INSERT INTO news VALUES
  (1, 11, 'Kettle recalled', 'It boils 100% of the time', '2024-03-01 08:00:00'),
  (2, 11, 'Toaster launch', 'Pairs well with a kettle', NULL), (3, 12, 'Summer break', 'Back in 1000 hours', NULL);
INSERT INTO category VALUES (1, 'Products'), (2, 'Company');
INSERT INTO news_mm VALUES (1, 1), (2, 1), (3, 2);
`;

const ENGINES = [
  ['SQLite', [], async () => ({ createDatabase: () => 'sqlite::memory:', stop() {} })],
  ['PostgreSQL', ['postgres'], startPostgres],
  ['MariaDB', ['mariadb'], startMariaDb],
];

/** Each test finds the same pages and news, no members, and a new `typo3`. */
export function onEveryEngine(defineTests) {
  for (const [engine, software, start] of ENGINES) {
    describe.runIf(isInstalled(...software))(engine, () => {
      const site = { engine };
      beforeAll(async () => {
        site.server = await start();
        site.db = createDatabase({ url: await site.server.createDatabase() });
        await site.db.executeScript(SITE);
      });
      beforeEach(async () => {
        await site.db.execute('TRUNCATE TABLE members');
        site.typo3 = createTypo3Db(site.db);
      });
      afterAll(async () => {
        await site.db?.close();
        await site.server?.stop();
      });
      defineTests(site);
    });
  }
}
