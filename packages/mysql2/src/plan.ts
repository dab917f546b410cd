import { ReadTags, type TagScope, WriteTags } from '@unstale/invalidation';
import {
  type DataStatement,
  findTable,
  footprintOf,
  isRepeatable,
  mayTakeTimeAsDate,
  type Query,
  readReach,
  type Schema,
  substitute,
  survey,
  type TableRead,
  type TableWrite,
} from '@unstale/sql';
import { OPAQUE, type Plan } from '@unstale/wrapper';
import { moveValues } from './operands.js';
import type { DataText } from './sql/data-text.js';

const SYSTEM_DATABASES = ['information_schema', 'performance_schema', 'mysql', 'sys'];
const WRITE_WORDS = ['insert', 'replace', 'update', 'delete'];

/** What one statement adds to its text's plan. */
interface Part {
  readonly reads: readonly TableRead[] | 'any' | 'untrackable';
  readonly writes: readonly TableWrite[] | 'all';
  readonly query?: Plan['query'];
}

/** `isQuery` is false for a text with several statements. */
export function planOf(
  data: readonly DataText[],
  isQuery: boolean,
  scope: TagScope | undefined,
  database: string,
  qualifiers: () => string[],
): Plan {
  const schema = scope?.schema;
  if (!schema || data.some((text) => runsUnknownCode(text, schema))) return { ...OPAQUE, otherDatabases: qualifiers() };
  const parts = data.map((text) => (text.tree ? partOf(text, text.tree, schema, database) : guessPart(text)));
  const reads = parts.flatMap<TableRead | string>((part) => part.reads);
  const writes = parts.flatMap<TableWrite | string>((part) => part.writes);
  const unknownReads = (['untrackable', 'any'] as const).find((kind) => reads.includes(kind));
  return {
    reads: unknownReads ?? (reads.length > 0 ? new ReadTags(scope, reads as TableRead[]) : undefined),
    ...(writes.includes('all')
      ? { writes: 'all', otherDatabases: qualifiers() }
      : writes.length > 0 && { writes: new WriteTags(scope, writes as TableWrite[]) }),
    query: isQuery ? parts[0]!.query : undefined,
  };
}

/** Whether it may call a stored function, also through a view. A user can call only those that are listed for it. */
function runsUnknownCode({ tree, words }: DataText, schema: Schema): boolean {
  const found = tree && survey(tree);
  const mayCall = !found || found.callsUnknownFunction;
  if (mayCall && schema.routines?.some((name) => words.has(name.toLowerCase()))) return true;
  const names = found?.tables.map(({ name }) => name) ?? [...words];
  return readReach(
    names.map((name) => ({ kind: 'table', name })),
    schema,
  ).opaque;
}

function partOf({ offset }: DataText, written: DataStatement, schema: Schema, database: string): Part {
  const isQuery = written.kind === 'select' || written.kind === 'compound';
  // Some servers tell databases apart by case, and `substitute` does not.
  const isLocal = survey(written).tables.every((table) => (table.database ?? database) === database);
  const tree = isLocal ? substitute(written, { database, valueOf: () => undefined }) : written;
  const found = survey(tree);
  const isKnown = isLocal && found.tables.every(({ name }) => findTable(schema, name));
  const footprint = isKnown ? moveValues(footprintOf(tree, schema), offset) : undefined;
  if (!isQuery) return { reads: [], writes: footprint?.writes ?? 'all' };
  const tables = found.tables.map(({ name }) => name);
  if (!footprint || !readReach(found.tables, schema).repeatable) {
    const isTrackable = found.tables.every(({ database: own = database, name }) =>
      own === database ? isPlain(schema, name) : !SYSTEM_DATABASES.includes(own.toLowerCase()),
    );
    return { reads: isTrackable ? 'any' : 'untrackable', writes: [], query: { tables, repeatable: false } };
  }
  const repeatable = isRepeatable(found) && !mayTakeTimeAsDate(tree as Query, found, schema);
  return { reads: footprint.reads, writes: [], query: { tables, repeatable } };
}

/** False if the name is unknown, or leads to a sequence or to a table whose rows come from elsewhere. */
function isPlain(schema: Schema, name: string): boolean {
  return readReach([{ kind: 'table', name }], schema).reads.every((behind) => {
    const table = findTable(schema, behind);
    return table && (table.kind === 'view' || !table.reach);
  });
}

/** For a statement that our parser cannot read. */
function guessPart({ words }: DataText): Part {
  const [first] = words;
  return {
    reads: SYSTEM_DATABASES.some((name) => words.has(name)) ? 'untrackable' : 'any',
    writes: first !== 'select' && WRITE_WORDS.some((word) => words.has(word)) ? 'all' : [],
  };
}
