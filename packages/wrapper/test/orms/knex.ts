import createKnex from 'knex';

async function up({ schema }) {
  await schema
    .createTable('author', (table) => {
      table.increments();
      table.string('name');
    })
    .createTable('book', (table) => {
      table.increments();
      table.string('title');
      table.integer('author_id').unsigned().references('author.id').onDelete('CASCADE');
    });
}

export function knex(module, url, driver) {
  const pool = driver === 'pg' ? new module.Pool({ connectionString: url }) : module.createPool(url);
  const db = createKnex({ client: driver, connectionPool: pool });
  const migrationSource = {
    getMigrations: () => ['first'],
    getMigrationName: (name) => name,
    getMigration: () => ({ up, down() {} }),
  };
  const rename = (on, id, title) => on('book').update({ title }).where({ id });
  return {
    migrate: () => db.migrate.latest({ migrationSource }),
    async add(name, titles) {
      await db('author').insert({ name });
      const { id } = await db('author').where({ name }).first();
      return db('book').insert(titles.map((title) => ({ title, author_id: id })));
    },
    read: (id) =>
      db('author')
        .leftJoin('book', 'book.author_id', 'author.id')
        .select('name', 'title')
        .where('author.id', id)
        .orderBy('book.id'),
    rename: (id, title) => rename(db, id, title),
    remove: (id) => db('author').where({ id }).delete(),
    renameInTransaction: (id, title, meanwhile) => db.transaction((tx) => rename(tx, id, title).then(meanwhile)),
    close: () => db.destroy().then(() => new Promise((resolve) => pool.end(resolve))),
  };
}
