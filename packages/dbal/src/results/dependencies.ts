import { activeLoad, type MaybePromise } from '@unstale/core';
import { tableReadTags } from '@unstale/invalidation';
import type { DataSource } from '../connections/data-source.js';
import type { Context } from '../context.js';
import { dependOnFollowing } from '../following/depend-on-following.js';
import type { StatementCall } from '../statements/statement-table.js';
import type { Statement } from '../statements/statement.js';
import type { Executor } from '../transactions/executor.js';
import { tablesRead } from './affected-tables.js';
import { tagsOf } from './statement-tags.js';

// A query that bypasses the result cache is still a dependency of the loader that runs it. It takes the tokens of the
// tags that its cached rows would carry, before it is sent. Cached rows hand theirs to the loader by themselves.

/** Whether the calling code runs for a loader whose value must depend on this database's queries. */
export function isTracked({ invalidator }: Context): boolean {
  return invalidator.caches.size > 0 && activeLoad()?.tracked === true;
}

/** With `'any'`, the loader depends on every write. With no tables, it depends on DDL and on writes of unknown reach. */
export function dependOnTables(
  context: Context,
  executor: Executor,
  dataSource: DataSource,
  tables: readonly string[] | 'any',
): MaybePromise<void> {
  const tags = tables === 'any' ? tables : tableReadTags(dataSource.tag, tables);
  return dependOnTags(context, executor, dataSource, tables, tags);
}

function dependOnTags(
  { invalidator: { caches }, followed }: Context,
  { tracked }: Executor,
  dataSource: DataSource,
  tables: readonly string[] | 'any',
  tags: readonly string[] | 'any',
): MaybePromise<void> {
  const active = activeLoad();
  if (!active?.tracked) return;
  const [database, take] = [followed.get(dataSource), () => active.load.dependOnTags(caches, tags, tracked)];
  return database ? dependOnFollowing(database, active.load, caches, tables, tracked).then(take) : take();
}

/** A write is no dependency. Its own invalidation would keep the loader's value from ever being stored. */
export function dependOnStatement(
  context: Context,
  executor: Executor,
  statement: Statement,
  call: StatementCall,
): MaybePromise<void> {
  const { kind, reads, writes, repeatable } = statement.compiled;
  if (kind !== 'select' && kind !== 'other') return;
  // The clock or a random number hides no table, but a command, an unknown function or a foreign table may.
  const isKnown = repeatable || (kind === 'select' && writes !== 'all' && tablesRead(reads, statement.snapshot.schema));
  if (!isKnown) return dependOnTables(context, executor, statement.dataSource, 'any');
  const { read, onWidening } = tagsOf(context, statement);
  const tags = read.for(statement.accept(call.args.params)!, onWidening);
  return dependOnTags(context, executor, statement.dataSource, read.tables, tags);
}

/** For rows whose tags are not known. */
export function preventStoring(): void {
  const active = activeLoad();
  if (active?.tracked) active.load.preventStoring('untrackable');
}
