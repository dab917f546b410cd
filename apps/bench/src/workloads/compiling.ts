import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import type { DialectName } from '@unstale/sql';
import type { Parser } from 'node-sql-parser';
import type { Workload } from '../harness/workload.js';

const CORPUS = new URL('../../../../packages/sql/test/fixtures/corpus/', import.meta.url);

type Rewrite = (sql: string) => string;

/** Its MySQL-only build, which its README advises over the one for all dialects. */
export async function nodeSqlParser(): Promise<Rewrite> {
  const build = createRequire(import.meta.url)('node-sql-parser/build/mysql') as { Parser: typeof Parser };
  const parser = new build.Parser();
  return (sql) => parser.sqlify(parser.astify(sql));
}

/** Parses, resolves names and types against the corpus's schema, rewrites and prints. */
export async function unstaleCompiler(dialect: DialectName): Promise<Rewrite> {
  const [{ compile }, { createDatabase, readSchema }] = await Promise.all([
    import('@unstale/sql'),
    import('@unstale/dbal'),
  ]);
  const db = createDatabase({ url: 'sqlite::memory:' });
  await db.executeScript(await readFile(new URL('schema.sql', CORPUS), 'utf8'));
  const options = {
    dialect,
    schema: await readSchema('sqlite', (sql, values) => db.native(sql, values, { reads: [] })),
  };
  await db.close();
  return (sql) => compile(sql, options).sql;
}

function accepts(rewrite: Rewrite, sql: string): boolean {
  try {
    return rewrite(sql).length > 0;
  } catch {
    return false;
  }
}

/** Goes through the corpus statements that both accept, each of which must come out the same every time. */
export async function compiling(rewrite: Rewrite, rival: Rewrite): Promise<Workload<string>> {
  const lines = (await readFile(new URL('queries.jsonl', CORPUS), 'utf8')).trim().split('\n');
  const statements = lines
    .map((line) => (JSON.parse(line) as { sql: string }).sql)
    .filter((sql) => accepts(rewrite, sql) && accepts(rival, sql));
  const expected = statements.map(rewrite);
  return {
    operations: statements.length * 10,
    // Most of a compiler's functions run for only a few of the statements, and so get hot late.
    warmUp: statements.length * 400,
    operation: (number) => rewrite(statements[number % statements.length]!),
    isRight: (text, number) => text === expected[number % statements.length],
    note: () => `${statements.length} of ${lines.length} statements`,
  };
}
