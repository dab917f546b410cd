import { rules } from '@unstale/core';
import { findTable } from '@unstale/sql';
import type { DataSource } from '../connections/data-source.js';
import type { Context } from '../context.js';
import { invalidArgument } from '../errors.js';
import type { Executor } from '../transactions/executor.js';
import { tablesWritten } from './affected-tables.js';
import { Changes } from './changes.js';

export async function invalidateTables(context: Context, executor: Executor, given: readonly string[]): Promise<void> {
  if (!rules.texts.test(given)) throw invalidArgument("Pass the tables as an array of names, such as ['pages'].");
  const { router, invalidator, mapping } = context;
  if (invalidator.caches.size === 0) return;
  const names = [...given];
  const invalidate = async (outside: Executor, dataSource: DataSource) => {
    // Routing sends no table to such a database, but `native` can name it and cache the rows of any of its tables.
    const unrouted = !router.routedDataSources.includes(dataSource);
    const tables = names.filter((name) => unrouted || router.dataSourceOf(name) === dataSource);
    if (tables.length === 0) return;
    const changes = new Changes(dataSource.tag);
    try {
      const { schema } = await outside.inspectSchema({ dataSource, tables }, (session) => session.recheckSchema());
      changes.add(
        tablesWritten(unrouted ? tables.filter((name) => !schema || findTable(schema, name)) : tables, schema, mapping),
      );
    } catch (error) {
      // Without the schema we cannot know which tables the triggers and foreign keys changed.
      invalidator.report(error);
      changes.add('all');
    }
    await invalidator.invalidate(dataSource, changes);
  };
  await executor.outsideTransaction(async (outside) => {
    await Promise.all(Array.from(router.dataSources.values(), (dataSource) => invalidate(outside, dataSource)));
  });
}
