import { join } from 'node:path';
import { between, seededRandom } from '@unstale/demo';
import { openSqlite } from '../stores/sqlite-file.js';

export const REVENUE_QUERY = `SELECT c.name, ROUND(SUM(p.amount), 2) AS revenue
  FROM payment p JOIN rental r ON r.rental_id = p.rental_id JOIN inventory i ON i.inventory_id = r.inventory_id
  JOIN film_category fc ON fc.film_id = i.film_id JOIN category c ON c.category_id = fc.category_id
  GROUP BY c.name ORDER BY revenue DESC`;

const [CATEGORIES, FILMS, COPIES, RENTALS, PAYMENTS] = [16, 1000, 4581, 16_044, 16_049];

const SCHEMA = `
  CREATE TABLE category (category_id INTEGER NOT NULL PRIMARY KEY, name VARCHAR(25) NOT NULL);
  CREATE TABLE film_category (film_id INTEGER NOT NULL, category_id INTEGER NOT NULL, PRIMARY KEY (film_id, category_id));
  CREATE TABLE inventory (inventory_id INTEGER NOT NULL PRIMARY KEY, film_id INTEGER NOT NULL);
  CREATE TABLE rental (rental_id INTEGER NOT NULL PRIMARY KEY, inventory_id INTEGER NOT NULL);
  CREATE TABLE payment (payment_id INTEGER NOT NULL PRIMARY KEY, rental_id INTEGER, amount DECIMAL(5,2) NOT NULL);
  CREATE INDEX films_of_category ON film_category (category_id);
  CREATE INDEX copies_of_film ON inventory (film_id);
  CREATE INDEX rentals_of_copy ON rental (inventory_id);
  CREATE INDEX payments_of_rental ON payment (rental_id);`;

/** The five tables of the revenue query, with Sakila's row counts and indexes, and generated rows. Returns the path. */
export async function createRentals(directory: string): Promise<string> {
  const path = join(directory, 'rentals.sqlite');
  const db = (await openSqlite(path)).exec(SCHEMA);
  const random = seededRandom(5);
  const fill = db.transaction((table: string, count: number, make: (id: number) => unknown[]) => {
    const rows = Array.from({ length: count }, (_, index) => [index + 1, ...make(index + 1)]);
    const insert = db.prepare(`INSERT INTO ${table} VALUES (${rows[0]!.map(() => '?').join()})`);
    for (const row of rows) insert.run(row);
  });
  fill('category', CATEGORIES, (id) => [`Genre ${id}`]);
  fill('film_category', FILMS, () => [between(random, 1, CATEGORIES)]);
  fill('inventory', COPIES, (id) => [Math.ceil((id * FILMS) / COPIES)]);
  fill('rental', RENTALS, () => [between(random, 1, COPIES)]);
  fill('payment', PAYMENTS, () => [between(random, 1, RENTALS), between(random, 0, 9) + 0.99]);
  db.exec('ANALYZE').close();
  return path;
}
