import { DataSource, EntitySchema } from 'typeorm';

const id = { type: Number, primary: true, generated: true };

const Author = new EntitySchema({
  name: 'Author',
  columns: { id, name: { type: String } },
  relations: { books: { type: 'one-to-many', target: 'Book', inverseSide: 'author', cascade: true } },
});

const Book = new EntitySchema({
  name: 'Book',
  columns: { id, title: { type: String } },
  relations: { author: { type: 'many-to-one', target: 'Author', onDelete: 'CASCADE' } },
});

export async function typeorm(module, url, driver) {
  const db = new DataSource({
    type: driver === 'pg' ? 'postgres' : 'mariadb',
    url,
    driver: module,
    entities: [Author, Book],
  });
  await db.initialize();
  const rename = (manager, id, title) => manager.update(Book, id, { title });
  return {
    migrate: () => db.synchronize(),
    add: (name, titles) => db.manager.save(Author, { name, books: titles.map((title) => ({ title })) }),
    read: (id) =>
      db.manager.findOne(Author, { where: { id }, relations: { books: true }, order: { books: { id: 'ASC' } } }),
    rename: (id, title) => rename(db.manager, id, title),
    remove: (id) => db.manager.delete(Author, id),
    renameInTransaction: (id, title, meanwhile) =>
      db.transaction((manager) => rename(manager, id, title).then(meanwhile)),
    close: () => db.destroy(),
  };
}
