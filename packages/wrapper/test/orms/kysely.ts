import { Kysely, Migrator, MysqlDialect, PostgresDialect } from 'kysely';

export function kysely(module, url, driver) {
  const dialect =
    driver === 'pg'
      ? new PostgresDialect({ pool: new module.Pool({ connectionString: url }) })
      : new MysqlDialect({ pool: module.createPool(url) });
  const db = new Kysely({ dialect });
  async function up({ schema }) {
    const create = (name) =>
      schema
        .createTable(name)
        .addColumn('id', driver === 'pg' ? 'serial' : 'integer', (id) =>
          (driver === 'pg' ? id : id.autoIncrement()).primaryKey(),
        );
    await create('author').addColumn('name', 'varchar(40)').execute();
    await create('book')
      .addColumn('title', 'varchar(40)')
      .addColumn('author_id', 'integer')
      .addForeignKeyConstraint('written_by', ['author_id'], 'author', ['id'], (key) => key.onDelete('cascade'))
      .execute();
  }
  const rename = (on, id, title) => on.updateTable('book').set({ title }).where('id', '=', id).execute();
  return {
    async migrate() {
      const { error } = await new Migrator({
        db,
        provider: { getMigrations: () => ({ first: { up } }) },
      }).migrateToLatest();
      if (error) throw error;
    },
    async add(name, titles) {
      await db.insertInto('author').values({ name }).execute();
      const author_id = db.selectFrom('author').select('id').where('name', '=', name);
      return db
        .insertInto('book')
        .values(titles.map((title) => ({ title, author_id })))
        .execute();
    },
    read: (id) =>
      db
        .selectFrom('author')
        .leftJoin('book', 'book.author_id', 'author.id')
        .select(['name', 'title'])
        .where('author.id', '=', id)
        .orderBy('book.id')
        .execute(),
    rename: (id, title) => rename(db, id, title),
    remove: (id) => db.deleteFrom('author').where('id', '=', id).execute(),
    renameInTransaction: (id, title, meanwhile) =>
      db.transaction().execute((tx) => rename(tx, id, title).then(meanwhile)),
    close: () => db.destroy(),
  };
}
