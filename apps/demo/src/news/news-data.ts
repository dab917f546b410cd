import { between, pick, seededRandom, zipf } from '../toolkit/random.js';
import { headline, paragraph, slugOf } from '../toolkit/words.js';

export const NEWS_SCHEMA: readonly string[] = [
  `CREATE TABLE categories (
    uid INT NOT NULL AUTO_INCREMENT PRIMARY KEY,
    title VARCHAR(60) NOT NULL,
    slug VARCHAR(60) NOT NULL)`,
  `CREATE TABLE authors (
    uid INT NOT NULL AUTO_INCREMENT PRIMARY KEY,
    name VARCHAR(80) NOT NULL,
    email VARCHAR(120) NOT NULL)`,
  `CREATE TABLE articles (
    uid INT NOT NULL AUTO_INCREMENT PRIMARY KEY,
    category_id INT NOT NULL,
    author_id INT NOT NULL,
    title VARCHAR(160) NOT NULL,
    teaser VARCHAR(400) NOT NULL,
    bodytext TEXT NOT NULL,
    views INT NOT NULL DEFAULT 0,
    hidden TINYINT(1) NOT NULL DEFAULT 0,
    published_at DATETIME NOT NULL,
    KEY articles_category (category_id, published_at),
    KEY articles_published (published_at),
    FOREIGN KEY (category_id) REFERENCES categories (uid),
    FOREIGN KEY (author_id) REFERENCES authors (uid))`,
  `CREATE TABLE comments (
    uid INT NOT NULL AUTO_INCREMENT PRIMARY KEY,
    article_id INT NOT NULL,
    name VARCHAR(80) NOT NULL,
    body VARCHAR(400) NOT NULL,
    created_at DATETIME NOT NULL,
    KEY comments_article (article_id),
    FOREIGN KEY (article_id) REFERENCES articles (uid) ON DELETE CASCADE)`,
];

const CATEGORIES = ['Politics', 'Business', 'Science', 'Culture', 'Sport', 'Travel', 'Food', 'Weather'];
const AUTHORS = 24;
const FIRST_DAY = Date.UTC(2024, 0, 1);
const HOUR = 3_600_000;
const ROWS_PER_INSERT = 250;

type Row = Record<string, string | number>;

const dateTime = (time: number): string => new Date(time).toISOString().slice(0, 19).replace('T', ' ');
const numbered = (count: number, make: (uid: number) => Row): Row[] =>
  Array.from({ length: count }, (_, index) => ({ uid: index + 1, ...make(index + 1) }));

/** The rows of each table, the same on every call. There are three comments to an article, on average. */
export function generateNews(articles = 2000): Record<'categories' | 'authors' | 'articles' | 'comments', Row[]> {
  const random = seededRandom(1);
  const popularArticle = zipf(random, articles);
  const publishedAt = (uid: number): number => FIRST_DAY + uid * 4 * HOUR;
  return {
    categories: CATEGORIES.map((title, index) => ({ uid: index + 1, title, slug: slugOf(title) })),
    authors: numbered(AUTHORS, (uid) => ({ name: `Reporter ${uid}`, email: `reporter${uid}@example.com` })),
    articles: numbered(articles, (uid) => ({
      category_id: between(random, 1, CATEGORIES.length),
      author_id: between(random, 1, AUTHORS),
      title: headline(random),
      teaser: paragraph(random, 2),
      bodytext: paragraph(random, 8),
      views: between(random, 10, 20_000),
      hidden: uid % 25 === 0 ? 1 : 0,
      published_at: dateTime(publishedAt(uid)),
    })),
    comments: numbered(articles * 3, () => {
      const article = articles - popularArticle();
      return {
        article_id: article,
        name: `Reader ${between(random, 1, 500)}`,
        body: pick(random, ['Good news.', 'About time!', 'Who pays for this?', 'I was there.', 'More, please.']),
        created_at: dateTime(publishedAt(article) + between(random, 1, 72) * HOUR),
      };
    }),
  };
}

/** The part of a database that filling it needs. */
interface Writable {
  execute(sql: string): Promise<unknown>;
  insert(table: string, rows: Row[]): Promise<unknown>;
}

/** Creates the four tables in an empty database, and fills them. */
export async function createNewsTables(db: Writable, articles?: number): Promise<void> {
  for (const statement of NEWS_SCHEMA) await db.execute(statement);
  for (const [table, rows] of Object.entries(generateNews(articles))) {
    for (let start = 0; start < rows.length; start += ROWS_PER_INSERT) {
      await db.insert(table, rows.slice(start, start + ROWS_PER_INSERT));
    }
  }
}
