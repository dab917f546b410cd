import { type OnWidening, ReadTags, type TagScope, type Tracking, WriteTags } from '@unstale/invalidation';
import { applyMapping, type CompiledStatement, type DataStatement, type Footprint } from '@unstale/sql';
import { footprintOf, parse, type Schema } from '@unstale/sql';
import type { DataSource } from '../connections/data-source.js';
import type { Context } from '../context.js';
import { LONGEST_CACHED_SQL } from '../statements/compiler.js';
import type { Statement } from '../statements/statement.js';
import { RowWrite } from './row-write.js';

/** The tags that a statement holds or flushes. They are worked out when they are first needed, and not stored. */
export interface StatementTags {
  readonly read: ReadTags;
  /** Absent if it writes nothing, or flushes its whole tables. */
  readonly write: RowWrite | undefined;
  readonly tracking: readonly Tracking[];
  /** Counts the calls that were tracked less finely. */
  readonly onWidening?: OnWidening;
}

export function tagsOf(context: Context, statement: Statement): StatementTags {
  if (statement.tags) return statement.tags;
  const { sql, dataSource, snapshot, compiled } = statement;
  const tags = analyse(context, sql, dataSource, snapshot.schema, compiled);
  return (statement.tags = { ...tags, onWidening: context.resultStats.track(sql, tags.tracking) });
}

export function analyse(
  { mapping, invalidateBy }: Context,
  sql: string,
  dataSource: DataSource,
  schema: Schema | undefined,
  { kind, reads, writes }: CompiledStatement,
): StatementTags {
  const scope: TagScope = { tag: dataSource.tag, schema, by: invalidateBy };
  const mayAnalyse = invalidateBy === 'row' && dataSource.knowsKeys && kind !== 'ddl' && kind !== 'other';
  const parsed = mayAnalyse && sql.length <= LONGEST_CACHED_SQL ? parse(sql) : undefined;
  // SHOW TABLES and DESCRIBE compile to a select, but parse as a command.
  const isData = parsed && parsed.kind !== 'explain' && parsed.kind !== 'command';
  const tree = isData ? applyMapping(parsed as DataStatement, mapping, schema) : undefined;
  const footprint = tree ? footprintOf(tree, schema) : wholeTables(reads);
  const read = new ReadTags(scope, kind === 'select' ? footprint.reads : []);
  if (kind === 'select' || writes === 'all') return { read, write: undefined, tracking: read.tracking };
  const tags = tree && new WriteTags(scope, footprint.writes);
  // What cannot be followed by row is assumed to fire every trigger, which may reach further than the statement does.
  if (tags && tags.tables !== 'all' && tags.tables.every((table) => writes.includes(table))) {
    const write = new RowWrite(dataSource, schema!, tree, tags, footprint.writes[0]!.table);
    return { read, write, tracking: write.tracking };
  }
  const reason = invalidateBy === 'table' ? 'option' : tree ? 'side-effect' : 'not-analysed';
  const tracking = writes.map((table): Tracking => ({ table, by: 'table', keys: [], columns: 'all', reason }));
  return { read, write: undefined, tracking };
}

function wholeTables(reads: readonly string[]): Footprint {
  return { reads: reads.map((table) => ({ table, columns: 'all', where: [], opaque: true })), writes: [] };
}
