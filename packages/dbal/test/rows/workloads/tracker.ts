// An issue tracker for many teams: every key starts with the team, ids are generated, and deletes cascade.
import { range } from './play.js';

export const schema = [
  'CREATE TABLE account (id INT AUTO_INCREMENT PRIMARY KEY, team INT NOT NULL, email VARCHAR(80) NOT NULL, name VARCHAR(40) NOT NULL, logins INT NOT NULL, UNIQUE (team, email))',
  "CREATE TABLE ticket (id INT AUTO_INCREMENT PRIMARY KEY, team INT NOT NULL, num INT NOT NULL, assignee INT, state ENUM('open', 'done') NOT NULL DEFAULT 'open', title VARCHAR(80) NOT NULL, minutes INT NOT NULL DEFAULT 0, UNIQUE (team, num), KEY (team, state), KEY (assignee))",
  'CREATE TABLE remark (id INT AUTO_INCREMENT PRIMARY KEY, ticket_id INT NOT NULL, author INT NOT NULL, body VARCHAR(200) NOT NULL, FOREIGN KEY (ticket_id) REFERENCES ticket (id) ON DELETE CASCADE)',
  'CREATE TABLE label (ticket_id INT NOT NULL, name VARCHAR(20) NOT NULL, PRIMARY KEY (ticket_id, name), FOREIGN KEY (ticket_id) REFERENCES ticket (id) ON DELETE CASCADE)',
  'CREATE TABLE setting (team INT NOT NULL, name VARCHAR(20) NOT NULL, content VARCHAR(40) NOT NULL, PRIMARY KEY (team, name))',
];

const teamOf = (id) => (id % 20) + 1;

export const data = (x) => ({
  account: range(200, (id) => [id, teamOf(id), `u${id}@example.org`, `User ${id}`, 0]),
  ticket: range(800, (id) => [id, teamOf(id), id, x.any(200), 'open', `Ticket ${id}`, 0]),
  remark: range(1500, (id) => [id, x.any(800), x.any(200), 'Text']),
  label: range(400, (id) => [id, `label${x.any(5)}`]),
  setting: range(100, (id) => [teamOf(id), `option${Math.ceil(id / 20)}`, 'on']),
});

const inTeam = (id) => [teamOf(id), id];
const byEmail = (id) => [teamOf(id), `u${id}@example.org`];

export const reads = [
  [4, 'SELECT * FROM ticket WHERE team = ? AND num = ?', (x) => inTeam(x.hot(400))],
  [
    3,
    'SELECT r.id, r.body, a.name FROM remark r LEFT JOIN account a ON a.id = r.author WHERE r.ticket_id = ? ORDER BY r.id',
    (x) => [x.hot(400)],
  ],
  [2, "SELECT id, title FROM ticket WHERE team = ? AND state = 'open' ORDER BY id LIMIT 50", (x) => [x.hot(20)]],
  [2, 'SELECT state, COUNT(*) AS n FROM ticket WHERE assignee = ? GROUP BY state ORDER BY state', (x) => [x.hot(200)]],
  [3, 'SELECT id, name FROM account WHERE team = ? AND email = ?', (x) => byEmail(x.hot(200))],
  [3, 'SELECT content FROM setting WHERE team = ? AND name = ?', (x) => [x.hot(20), `option${x.hot(5)}`]],
  [
    2,
    'SELECT t.title, l.name FROM ticket t LEFT JOIN label l ON l.ticket_id = t.id WHERE t.id = ? ORDER BY l.name',
    (x) => [x.hot(400)],
  ],
  [
    1,
    'SELECT t.id FROM ticket t WHERE t.assignee = ? AND NOT EXISTS (SELECT 1 FROM label l WHERE l.ticket_id = t.id) ORDER BY t.id',
    (x) => [x.hot(200)],
  ],
];

export const writes = [
  [6, 'UPDATE account SET logins = logins + 1 WHERE team = ? AND email = ?', (x) => byEmail(x.hot(200))],
  [6, 'INSERT INTO remark (ticket_id, author, body) VALUES (?, ?, ?)', (x) => [x.hot(400), x.any(200), 'More']],
  [4, 'UPDATE ticket SET minutes = minutes + 5 WHERE id = ?', (x) => [x.hot(400)]],
  [
    3,
    'INSERT INTO ticket (team, num, assignee, title) VALUES (?, ?, ?, ?)',
    (x) => [x.hot(20), 1000 + x.next('ticket'), x.any(200), 'New'],
  ],
  [2, 'UPDATE ticket SET assignee = ? WHERE team = ? AND num = ?', (x) => [x.any(200), ...inTeam(x.any(800))]],
  [2, "UPDATE ticket SET state = 'done' WHERE id = ?", (x) => [x.any(800)]],
  [2, 'INSERT IGNORE INTO label (ticket_id, name) VALUES (?, ?)', (x) => [x.hot(400), `label${x.any(9)}`]],
  [
    1,
    'REPLACE INTO setting (team, name, content) VALUES (?, ?, ?)',
    (x) => [x.any(20), `option${x.any(5)}`, `v${x.next('setting')}`],
  ],
  [1, 'DELETE FROM ticket WHERE id = ?', (x) => [400 + x.any(400)]],
];
