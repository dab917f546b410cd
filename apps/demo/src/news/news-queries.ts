import type { Query } from '../input/query-file.js';

export const ARTICLE = `SELECT a.uid, a.title, a.bodytext, a.views, a.published_at, au.name AS author
FROM articles a JOIN authors au ON au.uid = a.author_id
WHERE a.uid = ?`;

export const LATEST = `SELECT uid, title, teaser, published_at FROM articles
WHERE category_id = :category AND hidden = 0
ORDER BY published_at DESC LIMIT 10`;

export const COMMENTS = `SELECT uid, name, body, created_at FROM comments
WHERE article_id = ? ORDER BY uid DESC LIMIT 20`;

export const MOST_DISCUSSED = `SELECT a.uid, a.title, COUNT(*) AS comments
FROM articles a JOIN comments c ON c.article_id = a.uid
WHERE a.hidden = 0 GROUP BY a.uid, a.title ORDER BY comments DESC, a.uid LIMIT 5`;

export const SECTIONS = `SELECT c.title, COUNT(*) AS articles, SUM(a.views) AS views
FROM categories c JOIN articles a ON a.category_id = c.uid
GROUP BY c.uid, c.title ORDER BY views DESC, c.uid`;

const SEARCH = `SELECT uid, title FROM articles
WHERE title LIKE :words AND category_id IN (:categories) AND hidden = 0
ORDER BY views DESC, uid LIMIT 10`;

export const NEWS_QUERIES: readonly Query[] = [
  { name: 'article by id', sql: ARTICLE, params: [1234] },
  { name: 'latest in a category', sql: LATEST, params: { category: 3 } },
  { name: 'comments on an article', sql: COMMENTS, params: [1990] },
  { name: 'search', sql: SEARCH, params: { words: '%solar roof%', categories: [2, 3, 5] } },
  { name: 'most discussed', sql: MOST_DISCUSSED },
  { name: 'views by category', sql: SECTIONS },
];
