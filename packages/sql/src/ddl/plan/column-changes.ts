import { didYouMean, UnstaleError } from '@unstale/core';
import { defaultCollation } from '../../collation/collations.js';
import { invalid } from '../../errors.js';
import { readColumnType } from '../../parse/ddl/column-type.js';
import type { Column, Table } from '../../schema/schema.js';
import type { AlterAction, ColumnDefinition, ColumnType, Position } from '../../syntax/ddl.js';
import type { Expression } from '../../syntax/index.js';
import { UNKNOWN, type ValueType } from '../../types/value-type.js';
import { collatedText, isSameCollation, TYPE_KINDS, valueTypeOf } from '../column-types.js';
import { byName } from './names.js';

/** A column after the change: a new one has only a `definition`, an untouched one only `existing`. */
export interface PlannedColumn {
  readonly name: string;
  readonly existing?: Column;
  definition?: ColumnDefinition;
  /** Set by ALTER COLUMN. An undefined `value` drops the default. */
  newDefault?: { readonly value: Expression | undefined };
  /** Set by CONVERT TO, on an existing text column whose collation changes. */
  newCollation?: string;
}

export function valueTypeOfColumn({ definition, existing, newCollation }: PlannedColumn): ValueType {
  if (newCollation)
    return { ...existing!.type, caseSensitive: undefined, collation: undefined, ...collatedText(newCollation) };
  return definition ? valueTypeOf(definition.type) : existing!.type;
}

export function columnTypeOf({ definition, existing }: PlannedColumn): ColumnType {
  return definition?.type ?? readColumnType(existing!.mysqlType) ?? { name: 'unknown' };
}

export function isNullable({ definition, existing }: PlannedColumn): boolean {
  return definition ? definition.nullable !== false : existing!.nullable;
}

export function isAutoIncrement({ definition, existing }: PlannedColumn): boolean {
  return (definition ?? existing!).autoIncrement === true;
}

export function isFolded(type: ValueType): boolean {
  return type.kind === 'text' && !type.caseSensitive;
}

export class ColumnChanges {
  readonly all: PlannedColumn[];
  readonly dropped: Column[] = [];
  /** True if FIRST or AFTER put a column somewhere other than last. */
  moved = false;

  constructor(
    private readonly table: Table,
    private readonly known: boolean,
    private readonly collation: string | undefined,
  ) {
    this.all = table.columns.map((existing) => ({ name: existing.name, existing }));
  }

  get(name: string): PlannedColumn {
    const found = byName(this.all, name);
    if (found) return found;
    if (this.known) {
      const hint = didYouMean(
        name,
        this.all.map((column) => column.name),
      );
      throw new UnstaleError(
        'SQL_UNKNOWN_COLUMN',
        `"${this.table.name}" has no column "${name}".${hint || ' Check its name.'}`,
      );
    }
    const assumed = { name, existing: { name, type: UNKNOWN, mysqlType: '', nativeType: '', nullable: true } };
    this.all.push(assumed);
    return assumed;
  }

  /** Drops come first, as in MariaDB, so that a name can be dropped and used again in one statement. */
  apply(actions: readonly AlterAction[]): void {
    for (const action of actions) {
      if (action.action !== 'dropColumn' || this.#isMissingButOptional(action)) continue;
      const column = this.get(action.name);
      this.all.splice(this.all.indexOf(column), 1);
      this.dropped.push(column.existing!);
    }
    for (const action of actions) {
      if (action.action === 'addColumn') {
        const { name } = action.column;
        if (!byName(this.all, name)) this.#place({ name, definition: this.#complete(action.column) }, action.position);
        else if (!action.optional) throw invalid(`"${this.table.name}" already has a column "${name}".`);
      } else if (action.action === 'changeColumn' && !this.#isMissingButOptional(action)) {
        const column = this.get(action.name);
        column.definition = this.#complete({ ...action.column, name: column.name });
        if (action.position) this.#place(this.all.splice(this.all.indexOf(column), 1)[0]!, action.position);
      } else if (action.action === 'setDefault' && !this.#isMissingButOptional(action)) {
        const column = this.get(action.name);
        if (column.definition) column.definition = { ...column.definition, default: action.default };
        else column.newDefault = { value: action.default };
      }
    }
    if (this.known && this.all.length === 0)
      throw invalid('A table needs at least one column. Use DROP TABLE instead.');
  }

  /** CONVERT TO gives every text column the collation, whatever it declares. */
  convert(collation: string): void {
    for (const column of this.all) {
      const { definition, existing } = column;
      if (!hasCollation(columnTypeOf(column).name)) continue;
      if (definition) column.definition = { ...definition, type: { ...definition.type, collation } };
      else if (!isSameCollation(existing!.type, collatedText(collation))) column.newCollation = collation;
    }
  }

  #isMissingButOptional({ optional, name }: { optional?: boolean; name: string }): boolean {
    return optional === true && this.known && !byName(this.all, name);
  }

  #place(column: PlannedColumn, position: Position | undefined): void {
    let index = position ? 0 : this.all.length;
    if (position?.after !== undefined) index = this.all.indexOf(this.get(position.after)) + 1;
    this.moved ||= position !== undefined && (!this.known || index < this.all.length || column.existing !== undefined);
    this.all.splice(index, 0, column);
  }

  #complete(column: ColumnDefinition): ColumnDefinition {
    const { type, name } = column;
    const kind = TYPE_KINDS.get(type.name);
    if (column.autoIncrement && kind !== 'integer')
      throw invalid(`"${name}" has AUTO_INCREMENT, so it must be an integer.`);
    if (column.touchedOnUpdate && kind !== 'datetime')
      throw invalid(`"${name}" has ON UPDATE, so it must be a DATETIME or TIMESTAMP.`);
    const collation = type.collation ?? (type.charset ? defaultCollation(type.charset) : this.collation);
    return {
      ...column,
      type: hasCollation(type.name) ? { ...type, collation } : type,
      nullable: column.autoIncrement ? false : column.nullable,
    };
  }
}

function hasCollation(typeName: string): boolean {
  return /(char|text|enum|set)$/.test(typeName);
}
