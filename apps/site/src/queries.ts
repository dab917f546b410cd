import { html, type Link, type QueryDefinition } from '@unstale/db-integration';

const TITLE = { en: 'Title', de: 'Titel' };
const CATEGORY = { en: 'Category', de: 'Rubrik' };
const AUTHOR = { en: 'Author', de: 'Autor' };
const PUBLISHED = { en: 'Published', de: 'Erschienen' };
const VIEWS = { en: 'Views', de: 'Aufrufe' };
const COMMENTS = { en: 'Comments', de: 'Kommentare' };

const toArticle = (column: string): Link => ({ query: 'article', params: { uid: column } });
const editLink = {
  label: { en: 'Edit', de: 'Bearbeiten' },
  to: { query: 'editor', action: 'edit', params: { uid: 'uid' } },
} as const;
const day = (value: unknown) => html`<time style="white-space: nowrap">${String(value).slice(0, 10)}</time>`;

export const articles = {
  type: 'select',
  title: { en: 'Articles', de: 'Artikel' },
  description: { en: 'A joined, paged list.', de: 'Eine verknüpfte Liste mit Seiten.' },
  sql: `SELECT a.uid, a.title, c.title AS category, u.name AS author, a.published_at, a.views
    FROM articles a
    JOIN categories c ON c.uid = a.category_id
    JOIN authors u ON u.uid = a.author_id
    WHERE a.hidden = 0
      AND a.title LIKE '%###WFQBE_TITLE###%'
      AND a.category_id = ###WFQBE_CATEGORY###
      AND a.published_at >= ###WFQBE_SINCE###
    ORDER BY a.published_at DESC, a.uid DESC`,
  markers: { category: { type: 'integer' }, since: { type: 'date' } },
  columns: {
    uid: { hidden: true },
    title: { label: TITLE, link: toArticle('uid') },
    category: { label: CATEGORY },
    author: { label: AUTHOR },
    published_at: { label: PUBLISHED, format: day },
    views: { label: VIEWS },
  },
  sortable: true,
  pageSize: 10,
  rowLinks: [editLink],
  links: [{ label: { en: 'New article', de: 'Neuer Artikel' }, to: { query: 'editor' } }],
  emptyText: { en: 'No article matches.', de: 'Kein Artikel passt.' },
} as const satisfies QueryDefinition;

export const queries: Record<string, QueryDefinition> = {
  search: {
    type: 'search',
    title: { en: 'Search articles', de: 'Artikel suchen' },
    description: { en: 'By title, category and date.', de: 'Nach Titel, Rubrik und Datum.' },
    query: 'articles',
    fields: {
      title: { label: { en: 'Title contains', de: 'Titel enthält' } },
      category: { label: CATEGORY, options: { query: 'categories' } },
      since: { label: { en: 'Published since', de: 'Erschienen seit' } },
    },
  },
  articles,
  categories: { type: 'select', view: 'none', sql: 'SELECT uid, title FROM categories ORDER BY title' },
  article: {
    type: 'select',
    view: 'details',
    title: { en: 'Article', de: 'Artikel' },
    sql: `SELECT a.uid, a.title, c.title AS category, u.name AS author, a.published_at, a.teaser, a.bodytext
      FROM articles a
      JOIN categories c ON c.uid = a.category_id
      JOIN authors u ON u.uid = a.author_id
      WHERE a.uid = ###WFQBE_UID### AND a.hidden = 0`,
    markers: { uid: { type: 'integer' } },
    columns: {
      uid: { hidden: true },
      title: { label: TITLE, format: (title) => html`<strong>${title}</strong>` },
      category: { label: CATEGORY },
      author: { label: AUTHOR },
      published_at: { label: PUBLISHED, format: day },
      teaser: { label: 'Teaser' },
      bodytext: { label: 'Text' },
    },
    rowLinks: [
      { label: COMMENTS, to: { query: 'comments', params: { article: 'uid' } } },
      { label: { en: 'Write a comment', de: 'Kommentieren' }, to: { query: 'comment', params: { article_id: 'uid' } } },
      editLink,
      { label: { en: 'Delete', de: 'Löschen' }, to: { ...editLink.to, action: 'delete' } },
    ],
  },
  comments: {
    type: 'select',
    title: COMMENTS,
    description: { en: 'The latest, by article.', de: 'Die neuesten, nach Artikel.' },
    sql: `SELECT m.uid, m.article_id, a.title, m.name, m.body
      FROM comments m JOIN articles a ON a.uid = m.article_id
      WHERE a.hidden = 0 AND m.article_id = ###WFQBE_ARTICLE###
      ORDER BY m.article_id DESC, m.uid DESC`,
    markers: { article: { type: 'integer' } },
    columns: {
      uid: { hidden: true },
      article_id: { hidden: true },
      title: { label: TITLE, blankRepeats: true, link: toArticle('article_id') },
      name: { label: 'Name' },
      body: { label: { en: 'Comment', de: 'Kommentar' } },
    },
  },
  editor: {
    type: 'form',
    title: { en: 'Article', de: 'Artikel' },
    description: { en: 'Saving refreshes every cached list.', de: 'Speichern erneuert alle Listen im Cache.' },
    table: 'articles',
    fields: {
      title: { label: TITLE },
      category_id: { label: CATEGORY },
      author_id: { label: AUTHOR },
      teaser: {},
      bodytext: { label: 'Text' },
      published_at: { label: PUBLISHED },
      views: { label: VIEWS, type: 'display' },
      hidden: { label: { en: 'Hidden', de: 'Versteckt' } },
    },
    redirect: (row, { url }) => (row.hidden ? url('articles') : url('article', { uid: row.uid })),
    redirectAfterDelete: { query: 'articles' },
  },
  comment: {
    type: 'form',
    title: { en: 'Comment', de: 'Kommentar' },
    description: { en: 'Open to everyone.', de: 'Für alle offen.' },
    table: 'comments',
    actions: ['insert'],
    fields: {
      // As a relation, it would list the titles of hidden articles too.
      article_id: { type: 'integer', label: { en: 'Article number', de: 'Artikelnummer' } },
      name: {},
      body: { label: { en: 'Comment', de: 'Kommentar' } },
      created_at: { value: () => new Date() },
    },
    confirm: true,
    redirect: { query: 'comments', params: { article: 'article_id' } },
  },
};
