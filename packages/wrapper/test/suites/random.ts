import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { Context } from '../support/harness.js';

const READS = [
  'SELECT title FROM book WHERE id = ?',
  'SELECT * FROM book WHERE author_id = ? ORDER BY id',
  'SELECT COUNT(*) AS n FROM book WHERE id = ? OR sold = 1',
  'SELECT COUNT(*) AS n FROM book WHERE NOT (id = ?)',
  'SELECT b.id, a.name FROM book b JOIN author a ON a.id = b.author_id WHERE b.id IN (?, 4) ORDER BY 1',
  'SELECT a.id, b.title FROM author a LEFT JOIN book b ON b.author_id = a.id AND a.id = ? ORDER BY a.id, b.id',
  'SELECT a.id, b.title FROM book b RIGHT JOIN author a ON b.author_id = a.id AND b.id = ? ORDER BY a.id',
  'SELECT name FROM author WHERE EXISTS (SELECT 1 FROM book WHERE author_id = author.id AND author.id = ?) OR id = 2 ORDER BY id',
  'SELECT (SELECT SUM(sold) FROM book WHERE name IS NOT NULL) AS n FROM author WHERE id = ?',
  'SELECT x.title FROM book x, book y WHERE y.id = ? AND x.author_id = y.author_id ORDER BY x.id',
  'WITH book AS (SELECT sold AS id, title FROM book) SELECT title FROM book WHERE id = ? ORDER BY 1',
  'SELECT * FROM (SELECT id, sold FROM book ORDER BY sold, id LIMIT 1) book WHERE id = ?',
  'SELECT title FROM book WHERE id = ? UNION ALL SELECT name FROM author ORDER BY 1',
  'SELECT id, name, title FROM author LEFT JOIN book USING (id) WHERE id = ?',
  'SELECT name, title FROM author NATURAL JOIN book WHERE sold <> ? ORDER BY 1, 2',
];

const WRITES = [
  "UPDATE book SET title = CONCAT('t', sold) WHERE id = ?",
  'UPDATE book SET sold = (sold + 1) % 3 WHERE author_id = ?',
  'UPDATE book SET author_id = ? WHERE id = ?',
  'UPDATE book SET author_id = 3 - author_id WHERE id = ?',
  'UPDATE book SET id = ? WHERE id = ?',
  'UPDATE book SET sold = 0 WHERE id <> ?',
  'UPDATE author SET name = CONCAT(LEFT(name, 3), LENGTH(name)) WHERE id = ?',
  "INSERT INTO book (id, author_id, title) VALUES (?, ?, 'new')",
  'INSERT INTO book SELECT id + 2, id, name, 1 FROM author WHERE id = ?',
  "INSERT INTO author VALUES (?, 'new')",
  'DELETE FROM book WHERE id = ?',
  'DELETE FROM author WHERE id = ?',
];

/** `reads` and `writes` add statements in the server's own dialect. */
export function describeRandom({ setUp }: Context, { reads, writes }: { reads: string[]; writes: string[] }) {
  it('gives the rows of the bare driver after any sequence of writes', async () => {
    const { pool, read } = await setUp();
    const value = fc.integer({ min: 1, max: 4 });
    const step = fc.tuple(fc.constantFrom(...WRITES, ...writes), fc.tuple(value, value), fc.boolean());
    let hits = 0;
    for (const [sql, values, inline] of fc.sample(step, { seed: 7, numRuns: 45 })) {
      const params = values.slice(0, sql.split('?').length - 1);
      const write = inline ? pool.query(sql.replaceAll('?', () => params.shift())) : pool.query(sql, params);
      await write.catch((error) => expect(error.message).toMatch(/duplicate|foreign key/i));
      for (const text of [...READS, ...reads])
        for (const id of new Set(values)) if ((await read(text, [id])) === 'hit') hits++;
    }
    expect(hits).toBeGreaterThan(300);
  });
}
