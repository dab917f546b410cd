import { invalid } from '../../errors.js';
import { sameName } from '../../mapping/names.js';
import type { Key, Table } from '../../schema/schema.js';
import type { KeyDefinition, KeyPart } from '../../syntax/ddl.js';
import type { ValueType } from '../../types/value-type.js';
import { columnTypeOf, isFolded, valueTypeOfColumn, type ColumnChanges } from './column-changes.js';
import { byName, freeName, hasName } from './names.js';

export const PRIMARY = 'PRIMARY';

/** A key after the change. One without `existing` has to be built. */
export interface PlannedKey extends KeyDefinition {
  readonly name: string;
  readonly existing?: Key | undefined;
}

export function columnsOf(key: KeyDefinition): string[] {
  return key.parts.map(({ column }) => column);
}

export function isUnique({ kind }: KeyDefinition): boolean {
  return kind === 'primary' || kind === 'unique';
}

export function plannedKey(key: Key): PlannedKey {
  const parts = key.columns.map((column, at) => ({
    column,
    length: key.lengths?.[at] || undefined,
    descending: key.descending?.[at],
  }));
  return { name: key.name, kind: key.special ? 'fulltext' : key.kind, parts, existing: key };
}

export class KeyChanges {
  all: PlannedKey[];
  readonly dropped: Key[] = [];

  constructor(
    private readonly table: Table,
    private readonly known: boolean,
    private readonly columns: ColumnChanges,
  ) {
    this.all = table.keys.map(plannedKey);
  }

  get added(): PlannedKey[] {
    return this.all.filter((key) => !key.existing);
  }

  drop(name: string, optional = false): PlannedKey | undefined {
    const key = byName(this.all, name);
    if (key) this.all = this.all.filter((other) => other !== key);
    if (key?.existing) this.dropped.push(key.existing);
    else if (!this.known) this.dropped.push({ name, kind: sameName(name, PRIMARY) ? 'primary' : 'index', columns: [] });
    else if (!key && !optional) throw invalid(`"${this.table.name}" has no key "${name}". Check its name.`);
    return key;
  }

  rename(name: string, to: string, optional = false): void {
    const key = this.drop(name, optional);
    if (!this.known) throw invalid('RENAME INDEX needs the schema. Run it with db.execute().');
    if (key?.existing?.special || key?.kind === 'primary')
      throw invalid(`The key "${name}" cannot be renamed. Drop it and add another.`);
    if (key) this.add({ ...key, name: to });
  }

  /** Removes dropped columns from the keys, and marks a key for rebuilding if a column's collation changed. */
  followColumns(): void {
    const gone = this.columns.dropped.map(({ name }) => name);
    for (const key of this.all) {
      const parts = key.parts.filter(({ column }) => !hasName(gone, column));
      const refolded = parts.some(({ column }) => {
        const planned = byName(this.columns.all, column);
        return planned?.existing && !isFoldedAlike(planned.existing.type, valueTypeOfColumn(planned));
      });
      if (parts.length === key.parts.length && (!refolded || key.existing?.special)) continue;
      if (parts.length > 0 && parts.length < key.parts.length && (isUnique(key) || key.existing?.special)) {
        throw invalid(`The key "${key.name}" needs a column that is being dropped. Drop the key too.`);
      }
      this.drop(key.name);
      if (parts.length > 0) this.add({ ...key, parts });
    }
  }

  add(key: KeyDefinition, optional = false): void {
    const parts = key.parts.map((part) => this.#part(part));
    const taken = this.all.map(({ name }) => name);
    if (optional && hasName(taken, key.kind === 'primary' ? PRIMARY : (key.name ?? parts[0]!.column))) return;
    const name = key.kind === 'primary' ? PRIMARY : (key.name ?? freeName(parts[0]!.column, [...taken, PRIMARY]));
    if (hasName(taken, name)) {
      throw invalid(
        `"${this.table.name}" already has ${key.kind === 'primary' ? 'a primary key' : `a key "${name}"`}. Drop that one first.`,
      );
    }
    if (key.kind !== 'primary' && sameName(name, PRIMARY)) throw invalid('Only the primary key may be called PRIMARY.');
    this.all.push({ kind: key.kind, name, parts });
  }

  /** Whether a key starts with these columns. */
  covers(columns: readonly string[]): boolean {
    return this.all.some(
      ({ kind, parts }) => kind !== 'fulltext' && columns.every((name, at) => sameName(parts[at]?.column, name)),
    );
  }

  #part({ column, length, descending }: KeyPart): KeyPart {
    const planned = this.columns.get(column);
    const whole = length !== undefined && length >= (columnTypeOf(planned).length ?? Infinity);
    return { column: planned.name, length: whole ? undefined : length, descending };
  }
}

function isFoldedAlike(a: ValueType, b: ValueType): boolean {
  return isFolded(a) === isFolded(b) && a.collation === b.collation;
}
