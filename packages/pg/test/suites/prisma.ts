import { PrismaPg } from '@prisma/adapter-pg';
import { getPrismaClient } from '@prisma/client/runtime/client';

const SCHEMA = `
datasource db {
  provider = "postgresql"
}
model Author {
  id    Int    @id @default(autoincrement())
  name  String
  books Book[]
}
model Book {
  id       Int    @id @default(autoincrement())
  title    String
  authorId Int
  author   Author @relation(fields: [authorId], references: [id], onDelete: Cascade)
}`;

const MIGRATION = `CREATE TABLE "Author" ("id" SERIAL PRIMARY KEY, "name" TEXT NOT NULL);
  CREATE TABLE "Book" ("id" SERIAL PRIMARY KEY, "title" TEXT NOT NULL, "authorId" INTEGER NOT NULL REFERENCES "Author" ON DELETE CASCADE)`;

const model = (scalars, name, type) => ({
  dbName: null,
  fields: [
    ...Object.entries(scalars).map(([name, type]) => ({ name, kind: 'scalar', type })),
    { name, kind: 'object', type, relationName: 'AuthorToBook' },
  ],
});

const COMPILER = '@prisma/client/runtime/query_compiler_fast_bg.postgresql';

/** What `prisma generate` would write. Prisma's command line is not installed, as it downloads its schema engine. */
const createClientClass = () =>
  getPrismaClient({
    previewFeatures: [],
    clientVersion: '7',
    activeProvider: 'postgresql',
    inlineSchema: SCHEMA,
    runtimeDataModel: {
      models: {
        Author: model({ id: 'Int', name: 'String' }, 'books', 'Book'),
        Book: model({ id: 'Int', title: 'String', authorId: 'Int' }, 'author', 'Author'),
      },
      enums: {},
      types: {},
    },
    // With an empty graph, Prisma compiles each call anew.
    parameterizationSchema: { strings: [], graph: Buffer.alloc(3).toString('base64url') },
    compilerWasm: {
      getRuntime: () => import(`${COMPILER}.mjs`),
      getQueryCompilerWasmModule: async () =>
        new WebAssembly.Module(Buffer.from((await import(`${COMPILER}.wasm-base64.mjs`)).wasm, 'base64')),
      importName: './query_compiler_fast_bg.js',
    },
  });

export async function prisma(module, url) {
  const pool = new module.Pool({ connectionString: url });
  const adapter = new PrismaPg(pool);
  const orm = new (createClientClass())({ adapter });
  const rename = (on, id, title) => on.book.update({ where: { id }, data: { title } });
  return {
    migrate: async () => (await adapter.connect()).executeScript(MIGRATION),
    add: (name, titles) => orm.author.create({ data: { name, books: { create: titles.map((title) => ({ title })) } } }),
    read: (id) => orm.author.findUnique({ where: { id }, include: { books: { orderBy: { id: 'asc' } } } }),
    rename: (id, title) => rename(orm, id, title),
    remove: (id) => orm.author.delete({ where: { id } }),
    renameInTransaction: (id, title, meanwhile) =>
      orm.$transaction((tx) => rename(tx, id, title).then(meanwhile), { timeout: 60_000 }),
    close: () => orm.$disconnect().then(() => pool.end()),
  };
}
