import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { eq, relations } from 'drizzle-orm';

const LIBRARIES = {
  pg: () =>
    Promise.all([
      import('drizzle-orm/node-postgres'),
      import('drizzle-orm/node-postgres/migrator'),
      import('drizzle-orm/pg-core'),
    ]),
  mysql2: () =>
    Promise.all([
      import('drizzle-orm/mysql2'),
      import('drizzle-orm/mysql2/migrator'),
      import('drizzle-orm/mysql-core'),
    ]),
};

function writeMigration(id) {
  const folder = mkdtempSync(join(tmpdir(), 'unstale-drizzle-'));
  mkdirSync(join(folder, 'meta'));
  writeFileSync(
    join(folder, 'meta/_journal.json'),
    JSON.stringify({ entries: [{ tag: 'first', when: Date.now(), breakpoints: true }] }),
  );
  writeFileSync(
    join(folder, 'first.sql'),
    `CREATE TABLE author (id ${id} PRIMARY KEY, name TEXT);--> statement-breakpoint
    CREATE TABLE book (id ${id} PRIMARY KEY, title TEXT, author_id INT, FOREIGN KEY (author_id) REFERENCES author (id) ON DELETE CASCADE);`,
  );
  return folder;
}

export async function drizzle(module, url, driver) {
  const [{ drizzle }, { migrate }, core] = await LIBRARIES[driver]();
  const [table, integer] = driver === 'pg' ? [core.pgTable, core.integer] : [core.mysqlTable, core.int];
  const author = table('author', { id: core.serial().primaryKey(), name: core.text() });
  const book = table('book', { id: core.serial().primaryKey(), title: core.text(), authorId: integer('author_id') });
  const schema = {
    author,
    book,
    books: relations(author, ({ many }) => ({ books: many(book) })),
    writer: relations(book, ({ one }) => ({
      author: one(author, { fields: [book.authorId], references: [author.id] }),
    })),
  };
  const client = driver === 'pg' ? new module.Pool({ connectionString: url }) : module.createPool(url);
  const db = drizzle({ client, schema, mode: 'default' });
  const rename = (on, id, title) => on.update(book).set({ title }).where(eq(book.id, id));
  const books = { orderBy: book.id };
  return {
    async migrate() {
      const migrationsFolder = writeMigration(driver === 'pg' ? 'SERIAL' : 'INT AUTO_INCREMENT');
      await migrate(db, { migrationsFolder }).finally(() => rmSync(migrationsFolder, { recursive: true }));
    },
    async add(name, titles) {
      const insert = db.insert(author).values({ name });
      const [{ id }] = await (driver === 'pg' ? insert.returning() : insert.$returningId());
      return db.insert(book).values(titles.map((title) => ({ title, authorId: id })));
    },
    // Drizzle's relational queries need LATERAL, which MariaDB lacks.
    read: (id) =>
      driver === 'pg'
        ? db.query.author.findFirst({ where: eq(author.id, id), with: { books } })
        : db
            .select()
            .from(author)
            .leftJoin(book, eq(book.authorId, author.id))
            .where(eq(author.id, id))
            .orderBy(book.id),
    rename: (id, title) => rename(db, id, title),
    remove: (id) => db.delete(author).where(eq(author.id, id)),
    renameInTransaction: (id, title, meanwhile) =>
      db.transaction((tx) => tx.transaction((inner) => rename(inner, id, title)).then(meanwhile)),
    close: () => new Promise((resolve) => client.end(resolve)),
  };
}
