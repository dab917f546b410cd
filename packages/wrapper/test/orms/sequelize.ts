import { DataTypes, Sequelize } from 'sequelize';

export function sequelize(module, url) {
  const db = new Sequelize(url, { dialectModule: module, logging: false, define: { timestamps: false } });
  const Author = db.define('Author', {
    name: DataTypes.STRING,
    born: { type: DataTypes.DATE, defaultValue: new Date(0) },
  });
  const Book = db.define('Book', { title: DataTypes.STRING });
  Author.hasMany(Book, { onDelete: 'CASCADE' });
  const rename = (id, title, transaction?) => Book.update({ title }, { where: { id }, transaction });
  return {
    migrate: () => db.sync().then(() => db.sync({ alter: true })),
    async add(name, titles) {
      const author = await Author.create({ name });
      return Book.bulkCreate(titles.map((title) => ({ title, AuthorId: author.id })));
    },
    read: (id) => Author.findByPk(id, { include: Book, order: [[Book, 'id']] }),
    rename,
    remove: (id) => Author.destroy({ where: { id } }),
    renameInTransaction: (id, title, meanwhile) => db.transaction((tx) => rename(id, title, tx).then(meanwhile)),
    close: () => db.close(),
  };
}
