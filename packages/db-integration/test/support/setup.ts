import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createCacheManager } from 'unstale';
import { createDbIntegration, dbIntegration } from 'unstale/db-integration';
import { createDatabase } from 'unstale/dbal';
import { onTestFinished } from 'vitest';
import { createClient } from './client.ts';

export const PEOPLE = "SELECT * FROM people WHERE name LIKE '%###WFQBE_NAME###%'";
export const select = (sql, more = {}) => ({ type: 'select', sql, ...more });
export const form = (more = {}) => ({ type: 'form', table: 'people', ...more });

export function temporaryDirectory() {
  const directory = mkdtempSync(join(tmpdir(), 'unstale-pages-'));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

async function fill(db) {
  await db.execute('CREATE TABLE teams (id INT AUTO_INCREMENT PRIMARY KEY, title VARCHAR(40) NOT NULL)');
  await db.execute(`CREATE TABLE people (
    id INT AUTO_INCREMENT PRIMARY KEY, name VARCHAR(40) NOT NULL, email VARCHAR(80) UNIQUE, team_id INT, born DATE,
    active TINYINT(1) NOT NULL DEFAULT 1, FOREIGN KEY (team_id) REFERENCES teams (id))`);
  await db.insert('teams', [{ title: 'Red' }, { title: 'Blue' }]);
  await db.insert('people', [
    { name: 'Ann', email: 'ann@example.com', team_id: 1, born: '1990-01-15', active: 1 },
    { name: 'Bob', email: 'bob@example.com', team_id: 1, born: '1985-06-01', active: 0 },
    { name: 'Joanna', email: null, team_id: 2, born: '2001-12-31', active: 1 },
    { name: "O'Hara 100%", email: null, team_id: null, born: null, active: 1 },
  ]);
}

/** Gives a function that sets up a filled database, made with neither caches nor a result cache, and pages over it. */
export const setupWith =
  (createUrl) =>
  async (queries = {}, options = {}) => {
    const directory = temporaryDirectory();
    const caches = createCacheManager({ directory, extensions: [dbIntegration] });
    const url = await createUrl();
    const db = createDatabase({ url });
    onTestFinished(async () => {
      await db.close();
      await caches.close();
    });
    await fill(db);
    const failures = [];
    const create = (more = {}) =>
      createDbIntegration({ db, caches, queries, onError: (error) => failures.push(error), ...options, ...more });
    const app = create();
    const person = async (id) => (await db.query('SELECT * FROM people WHERE id = ?', [id]))[0];
    return { app, create, db, url, caches, failures, person, client: createClient(app) };
  };

export const setup = setupWith(() => 'sqlite::memory:');
export const OPEN = { authorize: () => true };

export const GERMAN = { 'accept-language': 'de-DE,de;q=0.9' };

/** Payments around both ends of 25 May 2005. */
export async function addPayments(db) {
  await db.execute(`CREATE TABLE payments (id INT AUTO_INCREMENT PRIMARY KEY, person_id INT, amount DECIMAL(8,3) NOT NULL,
    paid DATETIME(6), note VARCHAR(200), FOREIGN KEY (person_id) REFERENCES people (id))`);
  await db.insert('payments', [
    { person_id: 1, amount: '0.00', paid: '2005-05-24 23:59:59.999999', note: '' },
    { person_id: 1, amount: '0.99', paid: '2005-05-25 00:00:00', note: 'long '.repeat(30) },
    { person_id: 2, amount: '2.99', paid: '2005-05-25 23:59:59.500000', note: '2,99' },
    { person_id: 2, amount: '2.00', paid: '2005-05-26 00:00:00', note: null },
    { person_id: null, amount: '1000', paid: null, note: null },
  ]);
}
