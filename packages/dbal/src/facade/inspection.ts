import { bindText, bindValues, type CompiledStatement } from '@unstale/sql';
import { LRUCache } from 'lru-cache';
import type { StatementDescription, Translation } from '../api/database.js';
import type { Context } from '../context.js';
import { dependOnTables } from '../results/dependencies.js';
import { analyse } from '../results/statement-tags.js';
import type { SchemaSnapshot } from '../schema-tracking/schema-tracker.js';
import { withSchema } from '../schema-tracking/with-schema.js';
import { type DatabaseSchema, describeSchema } from '../schema/index.js';
import type { Arguments } from '../statements/arguments.js';
import { isReadOnly } from '../statements/statement.js';
import type { Executor } from '../transactions/executor.js';

const descriptions = new WeakMap<SchemaSnapshot, LRUCache<string, StatementDescription>>();

export async function describe(context: Context, executor: Executor, sql: string): Promise<StatementDescription> {
  const { statements, compiler } = context;
  const route = await statements.route(sql);
  const { dataSource } = route;
  await dependOnTables(context, executor, dataSource, []);
  const description = await executor.inspectSchema(route, (session) =>
    withSchema(session, async (snapshot) => {
      let known = descriptions.get(snapshot);
      if (!known)
        descriptions.set(
          snapshot,
          (known = new LRUCache({ max: 500, maxSize: 2 ** 20, sizeCalculation: (_, text) => text.length })),
        );
      const cached = known.get(sql);
      if (cached) return cached;
      const compiled = await compiler.compile(
        sql,
        compiler.keyOf(sql, dataSource, snapshot, undefined),
        dataSource,
        snapshot,
        undefined,
      );
      const needsEngine = compiled.kind === 'select' && !compiled.columns;
      const columns = needsEngine
        ? await session.connection.call((raw) => raw.describe?.(compiled.sql))
        : compiled.columns;
      const { tracking } = analyse(context, sql, dataSource, snapshot.schema, compiled);
      const found = { ...effectsOf(compiled), tracking, columns: columns?.map(({ name }) => name) ?? [] };
      known.set(sql, found);
      return found;
    }),
  );
  return structuredClone(description);
}

export async function translate(
  { statements }: Context,
  executor: Executor,
  sql: string,
  args: Arguments,
): Promise<Translation> {
  const route = await statements.route(sql);
  const { dataSource } = route;
  const statement = await executor.inspectSchema(route, (session) =>
    withSchema(session, (snapshot) => statements.obtain({ sql, args, route }, dataSource, snapshot)),
  );
  const { compiled } = statement;
  const values = statement.accept(args.params)!;
  return {
    connection: dataSource.name,
    dialect: dataSource.dialect,
    sql: bindText(dataSource.dialect, compiled, values),
    values: [...bindValues(dataSource.dialect, compiled, values)],
    ...structuredClone(effectsOf(compiled)),
  };
}

/** Each table comes from the connection that queries for it would go to. */
export async function logicalSchema(context: Context, executor: Executor): Promise<DatabaseSchema> {
  const { router, mapping } = context;
  const tables = [];
  for (const dataSource of router.routedDataSources) {
    await dependOnTables(context, executor, dataSource, []);
    const { schema } = await executor.inspectSchema({ dataSource, tables: [] }, (session) => session.recheckSchema());
    tables.push(
      ...describeSchema(schema ? [schema] : [], mapping).tables.filter(
        ({ name }) => router.dataSourceOf(name) === dataSource,
      ),
    );
  }
  return structuredClone({ tables });
}

function effectsOf(compiled: CompiledStatement): Omit<StatementDescription, 'columns' | 'tracking'> {
  const { kind, reads, writes, repeatable } = compiled;
  return { kind, readOnly: isReadOnly(compiled), cacheable: repeatable, reads, writes };
}
