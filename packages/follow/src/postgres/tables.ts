import type { Schema } from '@unstale/sql';
import { type RowEvent, RowTags } from '../row-tags.js';
import type { Changes } from '../stream.js';
import { type Relation, withoutSideEffects } from './catalogue.js';
import { type ChangeLine, readChangeLine, readTuples, type Tuple } from './decoding.js';

/** A longer row is not read, and changes its whole table. */
const MAX_LINE_BYTES = 2 ** 22;
const MAX_HEAD_BYTES = 400;

/** The tables as they were at one time. A line that this misreads follows DDL, which flushes everything. */
export class Tables {
  readonly #rowTags: RowTags;

  constructor(
    tag: string,
    schema: Schema,
    private readonly relations: ReadonlyMap<string, Relation>,
    /** The stream is in the database's own encoding, of which we otherwise know only ASCII. */
    private readonly utf8: boolean,
  ) {
    this.#rowTags = new RowTags(tag, withoutSideEffects(schema));
  }

  add(changes: Changes, bytes: Buffer): void {
    if (changes.tables === 'all') return;
    const isWanted = changes.tracksRows && bytes.length <= MAX_LINE_BYTES;
    const line = bytes.toString(this.utf8 ? 'utf8' : 'latin1', 0, isWanted ? bytes.length : MAX_HEAD_BYTES);
    const change = readChangeLine(line);
    const relation = change && this.relations.get(change.table);
    if (!relation || relation.kind === 'm') return changes.add('all');
    const tuples = isWanted && (this.utf8 || !/[\x80-\xff]/.test(line)) && readTuples(line, change.offset);
    const row = tuples ? rowOf(change, tuples, relation) : undefined;
    for (const { name, visible } of relation.family) {
      if (row && visible) this.#rowTags.add(changes, name, row);
      else changes.add([name.toLowerCase()]);
    }
  }
}

function rowOf({ action }: ChangeLine, tuples: readonly Tuple[], { identity, identityColumns }: Relation): RowEvent {
  const [first, last] = [tuples[0]!, tuples.at(-1)!];
  if (action === 'INSERT') return { after: (column) => last.get(column) };
  // An old row leaves out its NULLs. An UPDATE has no old key unless that changed, so the new one stands for it.
  const isWhole = identity === 'f' && (action === 'DELETE' || tuples.length === 2);
  const before = (column: string) =>
    isWhole ? (first.get(column) ?? null) : identityColumns?.includes(column) ? first.get(column) : undefined;
  if (action === 'DELETE') return { before };
  const after = (column: string) =>
    last.has(column) && last.get(column) === undefined ? before(column) : last.get(column);
  return { before, after, isUnchanged: ({ name }) => before(name) !== undefined && before(name) === after(name) };
}
