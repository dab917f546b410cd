// A forum without foreign keys: comma joins, USING, IN lists, slugs and names as keys, and votes under a composite key.
import { range } from './play.js';

export const schema = [
  'CREATE TABLE member (member_id INT PRIMARY KEY, nick VARCHAR(30) NOT NULL UNIQUE, karma INT NOT NULL, seen INT NOT NULL)',
  'CREATE TABLE board (board_id INT PRIMARY KEY, slug VARCHAR(30) NOT NULL UNIQUE, title VARCHAR(60) NOT NULL)',
  'CREATE TABLE topic (topic_id INT PRIMARY KEY, board_id INT NOT NULL, slug VARCHAR(60) NOT NULL UNIQUE, subject VARCHAR(80) NOT NULL, locked TINYINT NOT NULL, views INT NOT NULL, KEY (board_id, locked))',
  'CREATE TABLE post (post_id INT PRIMARY KEY, topic_id INT NOT NULL, member_id INT NOT NULL, body VARCHAR(200) NOT NULL, KEY (topic_id), KEY (member_id))',
  'CREATE TABLE vote (topic_id INT NOT NULL, member_id INT NOT NULL, score INT NOT NULL, PRIMARY KEY (topic_id, member_id))',
];

export const data = (x) => ({
  member: range(200, (id) => [id, `nick${id}`, 0, 0]),
  board: range(10, (id) => [id, `board-${id}`, `Board ${id}`]),
  topic: range(300, (id) => [id, x.any(10), `topic-${id}`, `Topic ${id}`, 0, 0]),
  post: range(2000, () => [x.next('post'), x.any(300), x.any(200), 'Text']),
  vote: range(300, (id) => [id, x.any(200), 1]),
});

const threeFrom = (first) => [first, first + 1, first + 2];

export const reads = [
  [
    4,
    'SELECT t.subject, b.title FROM topic t, board b WHERE b.board_id = t.board_id AND t.slug = ?',
    (x) => [`topic-${x.hot(300)}`],
  ],
  [
    4,
    'SELECT post_id, body, nick FROM post JOIN member USING (member_id) WHERE topic_id = ? ORDER BY post_id',
    (x) => [x.hot(300)],
  ],
  [
    2,
    'SELECT topic_id, subject FROM topic WHERE locked = 0 AND board_id = ? ORDER BY topic_id DESC LIMIT 20',
    (x) => [x.hot(10)],
  ],
  [2, 'SELECT nick, karma FROM member WHERE member_id IN (?, ?, ?) ORDER BY member_id', (x) => threeFrom(x.hot(190))],
  [2, 'SELECT karma FROM member WHERE nick = ?', (x) => [`Nick${x.hot(200)}`]],
  [2, 'SELECT score FROM vote WHERE topic_id = ? AND member_id = ?', (x) => [x.hot(30), x.hot(10)]],
  [
    2,
    'SELECT t.subject, (SELECT SUM(score) FROM vote v WHERE v.topic_id = t.topic_id) AS score FROM topic t WHERE t.topic_id = ?',
    (x) => [x.hot(300)],
  ],
  [
    1,
    'SELECT subject FROM topic WHERE topic_id IN (SELECT topic_id FROM post WHERE member_id = ?) ORDER BY topic_id',
    (x) => [x.hot(200)],
  ],
];

export const writes = [
  [10, 'UPDATE topic SET views = views + 1 WHERE slug = ?', (x) => [`topic-${x.hot(300)}`]],
  [6, 'UPDATE member SET seen = seen + 1 WHERE nick = ?', (x) => [`nick${x.hot(200)}`]],
  [
    6,
    'INSERT INTO post (post_id, topic_id, member_id, body) VALUES (?, ?, ?, ?)',
    (x) => [x.next('post'), x.hot(300), x.hot(200), 'Reply'],
  ],
  [2, 'UPDATE post SET body = ? WHERE post_id = ?', (x) => [`Edit ${x.next('edit')}`, x.any(2000)]],
  [
    6,
    'INSERT INTO vote (topic_id, member_id, score) VALUES (?, ?, 1) ON DUPLICATE KEY UPDATE score = score + 1',
    (x) => [x.hot(300), x.any(200)],
  ],
  [4, 'UPDATE member SET karma = karma + 1 WHERE member_id IN (?, ?)', (x) => [x.hot(200), x.any(200)]],
  [1, 'UPDATE topic SET board_id = ? WHERE topic_id = ?', (x) => [x.any(10), x.any(300)]],
  [1, 'DELETE FROM post WHERE topic_id = ? AND member_id = ?', (x) => [x.hot(300), x.hot(200)]],
];
