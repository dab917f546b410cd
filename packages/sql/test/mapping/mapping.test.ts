import { compile } from 'unstale/sql';
import { expect, test } from 'vitest';

const mapping = { tx_book: { table: 'book', columns: { title: 'book_title', uid: 'id' } } };
const mapped = (sql) => compile(sql, { dialect: 'mysql', mapping }).sql.replaceAll('`', '');

test.each([
  ['SELECT title FROM tx_book WHERE pid = 1', 'SELECT book_title AS title FROM book WHERE pid = 1'],
  ['SELECT * FROM tx_book ORDER BY title', 'SELECT * FROM book ORDER BY book.book_title'],
  [
    'SELECT b.title, o.title FROM tx_book b, other o',
    'SELECT b.book_title AS title, o.title FROM book AS b JOIN other AS o',
  ],
  ['SELECT title FROM (SELECT * FROM tx_book) d', 'SELECT d.book_title AS title FROM (SELECT * FROM book) AS d'],
  ['SELECT 1 FROM tx_book JOIN other USING (uid)', 'SELECT 1 FROM book JOIN other ON book.id = other.uid'],
  ['SELECT 1 FROM tx_book JOIN book ON book.a = uid', 'SELECT 1 FROM book JOIN book AS book$ ON book$.a = book.id'],
  ["INSERT INTO tx_book (title) VALUES ('title')", "INSERT INTO book (book_title) VALUES ('title')"],
  ['DELETE FROM tx_book WHERE tx_book.uid = 1', 'DELETE FROM book WHERE book.id = 1'],
  ['CREATE INDEX title ON tx_book (title(9))', 'ALTER TABLE book ADD KEY title (book_title(9))'],
  [
    'SELECT a AS id, RANK() OVER (ORDER BY uid) r FROM tx_book',
    'SELECT a AS id, RANK() OVER (ORDER BY book.id) AS r FROM book',
  ],
  [
    'SELECT -uid AS uid, RANK() OVER (ORDER BY uid) r FROM tx_book',
    'SELECT -id AS uid, RANK() OVER (ORDER BY uid) AS r FROM book',
  ],
  [
    'SELECT a DIV 3 AS id FROM tx_book GROUP BY a DIV 3 HAVING id > 0',
    'SELECT a DIV 3 AS id FROM book GROUP BY a DIV 3 HAVING id > 0',
  ],
  ['TRUNCATE tx_book', 'TRUNCATE TABLE book'],
  ['SELECT toString FROM constructor', 'SELECT toString FROM constructor'],
])('without a schema, maps %s', (sql, expected) => {
  expect(mapped(sql)).toBe(expected);
});

test('reads and writes are in the names of the database, and tables in those of the query', () => {
  const compiled = compile('UPDATE tx_book SET title = 1', { dialect: 'sqlite', mapping });
  expect(compiled).toMatchObject({ tables: ['tx_book'], writes: ['book'] });
});

test.each([
  [[], /"mapping" must be an object/],
  [{ a: 'b' }, /Expected an object for the mapping of table "a"/],
  [{ a: { tabel: 'b' } }, /Did you mean "table"/],
  [{ a: { mapTableName: 'b' } }, /write "table" for mapTableName/],
  [{ a: { columns: { x: '' } } }, /"x" in the mapping of table "a" must map to a name/],
  [{ a: { table: 'c' }, b: { table: 'C' } }, /"a" and "b" in the mapping both map to "C"/],
  [{ a: { columns: { x: 'y', X: 'z' } } }, /"x" and "X" .* are one name/],
])('refuses the mapping %j', (mapping, message) => {
  expect(() => compile('SELECT 1 FROM a', { dialect: 'sqlite', mapping })).toThrow(message);
});
