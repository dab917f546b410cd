import type { Parameters } from '@unstale/dbal';
import { ARTICLE, COMMENTS, LATEST, MOST_DISCUSSED, SECTIONS } from '../news/news-queries.js';
import { between, seededRandom, zipf } from '../toolkit/random.js';
import { headline } from '../toolkit/words.js';

export type Statement = [sql: string, params?: Parameters];

const NEWEST_ARTICLE = 2000;
const ARTICLES_IN_DEMAND = 100;
const CATEGORIES = 8;
const COMMENT_COUNT = 6000;
/** Not NOW(), which could differ between the copies of the database. */
const TODAY = '2025-01-01 12:00:00';

const COUNT_VIEW = 'UPDATE articles SET views = views + 1 WHERE uid = ?';
const ADD_COMMENT = "INSERT INTO comments (article_id, name, body, created_at) VALUES (?, 'Reader', 'Agreed.', ?)";
const PUBLISH = `INSERT INTO articles (category_id, author_id, title, teaser, bodytext, published_at)
VALUES (?, 1, ?, 'In brief.', 'In full.', ?)`;

export function* everyRead(): Iterable<Statement> {
  for (let rank = 0; rank < ARTICLES_IN_DEMAND; rank++) {
    for (const sql of [ARTICLE, COMMENTS]) yield [sql, [NEWEST_ARTICLE - rank]];
  }
  for (let category = 1; category <= CATEGORIES; category++) yield [LATEST, { category }];
  for (const sql of [MOST_DISCUSSED, SECTIONS]) yield [sql];
}

/** What visitors and editors send to the news site. Recent articles get most of it. */
export function siteTraffic(seed: number): Record<'read' | 'write', () => Statement> {
  const random = seededRandom(seed);
  const popular = zipf(random, ARTICLES_IN_DEMAND);
  const article = () => NEWEST_ARTICLE - popular();
  const category = () => between(random, 1, CATEGORIES);
  return {
    read() {
      const roll = between(random, 1, 100);
      if (roll <= 30) return [ARTICLE, [article()]];
      if (roll <= 55) return [COMMENTS, [article()]];
      if (roll <= 80) return [LATEST, { category: category() }];
      return [roll <= 90 ? MOST_DISCUSSED : SECTIONS];
    },
    write() {
      const roll = between(random, 1, 100);
      if (roll <= 55) return [COUNT_VIEW, [article()]];
      if (roll <= 80) return [ADD_COMMENT, [article(), TODAY]];
      if (roll <= 85) return ['DELETE FROM comments WHERE uid = ?', [between(random, 1, COMMENT_COUNT)]];
      if (roll <= 93) return ['UPDATE articles SET title = ? WHERE uid = ?', [headline(random), article()]];
      if (roll <= 96) return ['UPDATE articles SET category_id = ? WHERE uid = ?', [category(), article()]];
      return [PUBLISH, [category(), headline(random), TODAY]];
    },
  };
}
