import { type CompiledStatement, findTable, quoteName, type Schema } from '@unstale/sql';

/**
 * The compiler spells out `*`, so a column that someone else adds would be left out until the next look at the schema.
 * This adds a CTE that PostgreSQL never runs but always checks, and that is wrong once a table has more columns.
 */
export function withStarGuard(
  sql: string,
  compiled: CompiledStatement,
  schema: Schema | undefined,
): CompiledStatement | undefined {
  const opening = /^(?:WITH (?:RECURSIVE )?|(?=SELECT ))/.exec(compiled.sql)?.[0];
  if (compiled.dialect !== 'postgres' || opening === undefined || !/\*\s*(,|from\b)/i.test(sql)) return undefined;
  const tests = compiled.reads
    .flatMap((name) => findTable(schema, name) ?? [])
    .map(({ name, columns }) => {
      const nulls = columns.map(() => 'NULL').join();
      return `EXISTS (SELECT * FROM ${quoteName(name)} UNION ALL SELECT ${nulls})`;
    });
  if (tests.length === 0) return undefined;
  const guard = `unstale_columns AS (SELECT ${tests.join(', ')})`;
  const rest = compiled.sql.slice(opening.length);
  return { ...compiled, sql: opening ? `${opening}${guard}, ${rest}` : `WITH ${guard} ${rest}` };
}
