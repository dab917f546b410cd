import { ReadTags, type TagScope, WriteTags } from '@unstale/invalidation';
import { readReach } from '@unstale/sql';
import { OPAQUE, type Plan } from '@unstale/wrapper';
import { Effect, type PgSchema } from './catalogue.js';
import { columnOf, FootprintBuilder, SYSTEM_COLUMNS } from './footprint.js';
import { type KeyFetch, keyFetchOf } from './key-fetch.js';
import { SchemaIndex } from './schema-index.js';
import type { Facts } from './sql/facts.js';
import type { NodeType } from './sql/nodes.js';

/** A text that holds queries and writes, and no DDL. */
export interface DataText {
  readonly facts: Facts;
  readonly label: string;
  readonly literalCount: number;
  /** The type of its statement, if it has just one. */
  readonly only: NodeType | undefined;
  /** That statement has a RETURNING clause. */
  readonly returns: boolean;
}

export interface PgPlan extends Plan {
  readonly keyFetch?: KeyFetch;
}

export function planOf(text: DataText, scope: TagScope): PgPlan {
  const { facts } = text;
  const index = SchemaIndex.of(scope.schema as PgSchema);
  const builder = new FootprintBuilder(facts, text.literalCount);
  const effect = effectOf(facts, index, scope);
  const isQuery = text.only === 'SelectStmt' && facts.writes.length === 0;
  const query = isQuery
    ? { tables: facts.reads.map(({ name }) => name), repeatable: effect === Effect.none }
    : undefined;
  if (effect === Effect.writesAnything) return { ...OPAQUE, query };
  const reads = ((): Plan['reads'] => {
    if (effect >= Effect.readsAnything) return effect === Effect.untrackable ? 'untrackable' : 'any';
    const tables = facts.reads.map((use) => builder.read(use, index.table(use)!));
    return tables.length > 0 ? new ReadTags(scope, tables) : undefined;
  })();
  if (facts.writes.length === 0) return { reads, query };
  // An unknown table may have triggers, or be `pg_settings`.
  if (facts.writes.some(({ table }) => !index.table(table))) return { reads, writes: 'all', changesState: true };
  const footprint = facts.writes.map((write) => builder.write(write, index.table(write.table)!));
  const writes = new WriteTags(scope, footprint);
  return { reads, writes, changesState: writes.tables === 'all', keyFetch: keyFetchOf(text, writes, index) };
}

function effectOf(facts: Facts, index: SchemaIndex, { schema }: TagScope): Effect {
  const effects = new Set<Effect>([facts.varies ? Effect.varies : Effect.none]);
  for (const name of facts.routines) effects.add(index.effectOfCall(name));
  for (const use of facts.reads) {
    effects.add(index.effectOfReading(use));
    // Row-level security and a view's functions may read tables that we cannot name.
    const isKnown = !index.table(use) || readReach([{ kind: 'table', name: use.name }], schema).repeatable;
    if (!isKnown) effects.add(Effect.readsAnything);
  }
  const uses = [...facts.reads, ...facts.writes.map(({ table }) => table)];
  const tables = uses.flatMap((use) => index.table(use) ?? []);
  for (const [qualifier, names] of facts.columns) {
    for (const name of names) {
      if (tables.some((table) => columnOf(table, name))) continue;
      if (SYSTEM_COLUMNS.has(name)) effects.add(Effect.untrackable);
      else if (qualifier !== '') effects.add(index.effectOfField(name));
    }
  }
  return Math.max(...effects) as Effect;
}
