import { bindText, bindValues, type CompiledStatement } from '@unstale/sql';
import { LRUCache } from 'lru-cache';
import type { StatementDescription, Translation } from '../api/database.js';
import type { Snapshot } from '../connections/schema-watch.js';
import type { Context } from '../context.js';
import { type DatabaseSchema, describeSchema } from '../schema/index.js';
import type { Arguments } from '../statements/arguments.js';
import { isReadOnly } from '../statements/statement.js';
import { withSchema } from '../statements/with-schema.js';
import type { Scope } from '../transactions/scope.js';

const descriptions = new WeakMap<Snapshot, LRUCache<string, StatementDescription>>();

export async function describe(
  { statements, compiler }: Context,
  scope: Scope,
  sql: string,
): Promise<StatementDescription> {
  const route = await statements.route(sql);
  const { link } = route;
  const description = await scope.inspect(route, (session) =>
    withSchema(session, async (snapshot) => {
      let known = descriptions.get(snapshot);
      if (!known)
        descriptions.set(
          snapshot,
          (known = new LRUCache({ max: 500, maxSize: 2 ** 20, sizeCalculation: (_, text) => text.length })),
        );
      const held = known.get(sql);
      if (held) return held;
      const compiled = await compiler.compile(
        sql,
        compiler.keyOf(sql, link, snapshot, undefined),
        link,
        snapshot,
        undefined,
      );
      const ask = compiled.kind === 'select' && !compiled.columns;
      const columns = ask ? await session.connection.call((raw) => raw.describe?.(compiled.sql)) : compiled.columns;
      const found = { ...effectsOf(compiled), columns: columns?.map(({ name }) => name) ?? [] };
      known.set(sql, found);
      return found;
    }),
  );
  return structuredClone(description);
}

export async function translate(
  { statements }: Context,
  scope: Scope,
  sql: string,
  args: Arguments,
): Promise<Translation> {
  const route = await statements.route(sql);
  const { link } = route;
  const statement = await scope.inspect(route, (session) =>
    withSchema(session, (snapshot) => statements.obtain(sql, args, route, link, snapshot)),
  );
  const { compiled } = statement;
  const values = statement.accept(args.params)!;
  return {
    connection: link.name,
    dialect: link.dialect,
    sql: bindText(link.dialect, compiled, values),
    values: [...bindValues(link.dialect, compiled, values)],
    ...structuredClone(effectsOf(compiled)),
  };
}

/** Each table comes from the connection that queries for it would go to. */
export async function logicalSchema({ router, mapping }: Context, scope: Scope): Promise<DatabaseSchema> {
  const tables = [];
  for (const link of router.routedLinks) {
    const { schema } = await scope.inspect({ link, tables: [] }, (session) => {
      session.watch.doubt();
      return session.snapshot();
    });
    tables.push(
      ...describeSchema(schema ? [schema] : [], mapping).tables.filter(({ name }) => router.linkOf(name) === link),
    );
  }
  return structuredClone({ tables });
}

function effectsOf(compiled: CompiledStatement): Omit<StatementDescription, 'columns'> {
  const { kind, reads, writes, repeatable } = compiled;
  return { kind, readOnly: isReadOnly(compiled), cacheable: repeatable, reads, writes };
}
