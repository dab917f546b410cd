// A web shop: product, order and account pages, while orders, reviews and counters are written.
import { range } from './play.js';

export const schema = [
  'CREATE TABLE category (id INT PRIMARY KEY, name VARCHAR(40) NOT NULL)',
  'CREATE TABLE customer (id INT PRIMARY KEY, email VARCHAR(80) NOT NULL UNIQUE, name VARCHAR(40) NOT NULL, visits INT NOT NULL)',
  'CREATE TABLE product (id INT PRIMARY KEY, category_id INT NOT NULL REFERENCES category (id), title VARCHAR(80) NOT NULL, price INT NOT NULL, stock INT NOT NULL, views INT NOT NULL)',
  'CREATE TABLE review (id INT PRIMARY KEY, product_id INT NOT NULL REFERENCES product (id), customer_id INT NOT NULL REFERENCES customer (id), stars INT NOT NULL)',
  'CREATE TABLE purchase (id INT PRIMARY KEY, customer_id INT NOT NULL REFERENCES customer (id), state INT NOT NULL)',
  'CREATE TABLE line (id INT PRIMARY KEY, purchase_id INT NOT NULL REFERENCES purchase (id), product_id INT NOT NULL REFERENCES product (id), quantity INT NOT NULL)',
  'CREATE INDEX product_category ON product (category_id)',
  'CREATE INDEX review_product ON review (product_id)',
  'CREATE INDEX purchase_customer ON purchase (customer_id)',
  'CREATE INDEX line_purchase ON line (purchase_id)',
];

export const data = (x) => ({
  category: range(20, (id) => [id, `Category ${id}`]),
  customer: range(200, (id) => [id, `c${id}@example.org`, `Customer ${id}`, 0]),
  product: range(400, (id) => [id, x.any(20), `Product ${id}`, x.any(9000), 100000, 0]),
  review: range(2000, () => [x.next('review'), x.any(400), x.any(200), x.any(5)]),
  purchase: range(800, () => [x.next('purchase'), x.any(200), 0]),
  line: range(2000, () => [x.next('line'), x.any(800), x.any(400), x.any(3)]),
});

/** [weight, SQL, parameters] */
export const reads = [
  [
    5,
    'SELECT p.title, p.price, c.name FROM product p JOIN category c ON c.id = p.category_id WHERE p.id = ?',
    (x) => [x.hot(400)],
  ],
  [2, 'SELECT stock FROM product WHERE id = ?', (x) => [x.hot(400)]],
  [3, 'SELECT id, title, price FROM product WHERE category_id = ? ORDER BY price, id LIMIT 10', (x) => [x.hot(20)]],
  [
    3,
    'SELECT r.id, r.stars, u.name FROM review r JOIN customer u ON u.id = r.customer_id WHERE r.product_id = ? ORDER BY r.id DESC LIMIT 5',
    (x) => [x.hot(400)],
  ],
  [2, 'SELECT COUNT(*) AS n, MAX(stars) AS best FROM review WHERE product_id = ?', (x) => [x.hot(400)]],
  [2, 'SELECT id, name FROM customer WHERE email = ?', (x) => [`c${x.hot(200)}@example.org`]],
  [
    2,
    'SELECT o.id, o.state, COUNT(l.id) AS n FROM purchase o LEFT JOIN line l ON l.purchase_id = o.id WHERE o.customer_id = ? GROUP BY o.id, o.state ORDER BY o.id DESC',
    (x) => [x.hot(200)],
  ],
  [
    1,
    'SELECT c.name, COUNT(*) AS n FROM category c JOIN product p ON p.category_id = c.id GROUP BY c.id, c.name ORDER BY c.id',
    () => [],
  ],
];

export const writes = [
  [5, 'UPDATE product SET views = views + 1 WHERE id = ?', (x) => [x.hot(400)]],
  [3, 'UPDATE customer SET visits = visits + 1 WHERE id = ?', (x) => [x.hot(200)]],
  [2, 'UPDATE product SET stock = stock - 1 WHERE id = ?', (x) => [x.hot(400)]],
  [1, 'UPDATE product SET price = ? WHERE id = ?', (x) => [x.any(9000), x.any(400)]],
  [2, 'INSERT INTO purchase (id, customer_id, state) VALUES (?, ?, 0)', (x) => [x.next('purchase'), x.hot(200)]],
  [
    3,
    'INSERT INTO line (id, purchase_id, product_id, quantity) VALUES (?, ?, ?, 1)',
    (x) => [x.next('line'), x.any(800), x.hot(400)],
  ],
  [1, 'UPDATE purchase SET state = state + 1 WHERE id = ?', (x) => [x.any(800)]],
  [
    2,
    'INSERT INTO review (id, product_id, customer_id, stars) VALUES (?, ?, ?, ?)',
    (x) => [x.next('review'), x.hot(400), x.any(200), x.any(5)],
  ],
  [1, 'DELETE FROM review WHERE id = ?', (x) => [x.any(2000)]],
];
