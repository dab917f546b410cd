import { invalid, unsupported } from '../../errors.js';
import { sameName } from '../../mapping/names.js';
import type { Column, ForeignKey, Table } from '../../schema/schema.js';
import type { AlterAction, CheckDefinition, ForeignKeyDefinition, TableOptions } from '../../syntax/ddl.js';
import { notedCollation, typeText } from '../column-types.js';
import { ColumnChanges, columnTypeOf, isAutoIncrement, isNullable, valueTypeOfColumn } from './column-changes.js';
import { identifiesRows, referencesTo, resolveForeignKey, stillReferenced } from './foreign-keys.js';
import { columnsOf, KeyChanges } from './key-changes.js';
import { byName, freeName, hasName } from './names.js';
import type { PlanContext } from './plan.js';

/**
 * The effect of a CREATE or ALTER TABLE under MariaDB's rules, for any engine. CREATE is treated as altering an empty
 * table.
 */
export class TableChange {
  readonly columns: ColumnChanges;
  readonly keys: KeyChanges;
  readonly options: Partial<TableOptions> = {};
  readonly droppedForeignKeys: string[] = [];
  readonly addedForeignKeys: ForeignKey[] = [];
  readonly droppedChecks: string[] = [];
  readonly addedChecks: (CheckDefinition & { readonly name: string })[] = [];

  constructor(
    readonly table: Table,
    /** False when there is no schema to look the table up in. */
    readonly known: boolean,
    actions: readonly AlterAction[],
    private readonly context: PlanContext,
  ) {
    for (const action of actions) if ('options' in action) this.#setOptions(action.options);
    this.columns = new ColumnChanges(table, known, this.collation);
    this.keys = new KeyChanges(table, known, this.columns);
    this.columns.apply(actions);
    if (actions.some(({ action }) => action === 'convert')) this.#convert();
    for (const action of actions) this.#drop(action);
    this.keys.followColumns();
    const additions = actions.filter((action) => action.action === 'addConstraint');
    for (const { constraint, optional } of additions) {
      if (constraint.kind === 'check') this.#addCheck(constraint, optional);
      else if (constraint.kind !== 'foreign') this.keys.add(constraint, optional);
    }
    for (const { constraint, optional } of additions)
      if (constraint.kind === 'foreign') this.#addForeignKey(constraint, optional);
    this.#settleColumns();
    this.#protectForeignKeys();
  }

  /** The table's default collation, where it affects new columns. */
  get collation(): string | undefined {
    return notedCollation(this.options.collation ?? this.table.collation);
  }

  /** The table after the change, for translating its defaults, checks and generated columns. */
  get result(): Table {
    const columns = this.columns.all.map((column): Column => {
      if (!column.definition) return { ...column.existing!, type: valueTypeOfColumn(column) };
      const mysqlType = typeText(columnTypeOf(column));
      return {
        name: column.name,
        type: valueTypeOfColumn(column),
        mysqlType,
        nativeType: '',
        nullable: isNullable(column),
      };
    });
    return { ...this.table, columns, keys: [] };
  }

  #setOptions(options: TableOptions): void {
    if (options.unportable) throw unsupported(options.unportable, this.context.dialect);
    Object.assign(this.options, options);
  }

  #convert(): void {
    const { collation } = this.options;
    if (!collation) throw invalid('CONVERT TO needs a CHARACTER SET.');
    if (collation === 'binary')
      throw unsupported('CONVERT TO CHARACTER SET binary', this.context.dialect, 'MODIFY each column instead.');
    this.columns.convert(collation);
  }

  #drop(action: AlterAction): void {
    if (action.action === 'dropKey') this.keys.drop(action.name, action.optional);
    else if (action.action === 'renameKey') this.keys.rename(action.name, action.to, action.optional);
    else if (action.action === 'dropForeignKey' || action.action === 'dropConstraint') {
      const any = action.action === 'dropConstraint';
      const foreignKey = byName(this.table.foreignKeys, action.name);
      const check = any ? byName(this.table.checks ?? [], action.name) : undefined;
      if (check) this.droppedChecks.push(check.name);
      else if (foreignKey || !this.known) this.droppedForeignKeys.push(foreignKey?.name ?? action.name);
      else if (any && byName(this.keys.all, action.name)) this.keys.drop(action.name);
      else if (!action.optional)
        throw invalid(`"${this.table.name}" has no constraint "${action.name}". Check its name.`);
    }
  }

  #addCheck(check: CheckDefinition, optional = false): void {
    const taken = [
      ...(this.table.checks ?? []).filter(({ name }) => !this.droppedChecks.includes(name)),
      ...this.addedChecks,
    ];
    const name =
      check.name ??
      (check.column
        ? freeName(
            check.column,
            taken.map(({ name }) => name),
          )
        : numbered('CONSTRAINT_', taken));
    if (!byName(taken, name)) this.addedChecks.push({ ...check, name });
    else if (!optional) throw invalid(`"${this.table.name}" already has a check "${name}". Drop that one first.`);
  }

  #addForeignKey(definition: ForeignKeyDefinition, optional = false): void {
    const taken = [...this.#keptForeignKeys(), ...this.addedForeignKeys];
    const name = definition.name ?? numbered(`${this.table.name}_ibfk_`, taken);
    if (byName(taken, name)) {
      if (optional) return;
      throw invalid(`"${this.table.name}" already has a foreign key "${name}". Drop that one first.`);
    }
    const key = resolveForeignKey(definition, name, this, this.context);
    this.addedForeignKeys.push(key);
    if (!this.known || this.keys.covers(key.columns)) return;
    const indexName = freeName(
      definition.name ?? key.columns[0]!,
      this.keys.all.map(({ name }) => name),
    );
    this.keys.add({ kind: 'index', name: indexName, parts: key.columns.map((column) => ({ column })) });
  }

  #keptForeignKeys(): ForeignKey[] {
    return this.table.foreignKeys.filter(({ name }) => !this.droppedForeignKeys.includes(name));
  }

  #settleColumns(): void {
    const primary = this.keys.all.filter(({ kind }) => kind === 'primary').flatMap(columnsOf);
    for (const column of this.columns.all) {
      if (column.definition?.invisible) throw unsupported('An INVISIBLE column', this.context.dialect);
      const { definition } = column;
      if (!definition || !(definition.autoIncrement || hasName(primary, column.name))) continue;
      // A key makes its columns NOT NULL, and MariaDB then forgets their DEFAULT NULL.
      const isNull = definition.default?.kind === 'literal' && definition.default.type === 'null';
      column.definition = { ...definition, nullable: false, default: isNull ? undefined : definition.default };
    }
    const [counter, second] = this.columns.all.filter(isAutoIncrement);
    const keyed = !counter || this.keys.all.some((key) => hasName(columnsOf(key), counter.name));
    const touched =
      counter?.definition ??
      second?.definition ??
      this.keys.dropped.some((key) => counter && hasName(key.columns, counter.name));
    if (this.known && touched && (second || !keyed)) {
      throw invalid(`"${this.table.name}" may have one AUTO_INCREMENT column, and that must be part of a key.`);
    }
  }

  #protectForeignKeys(): void {
    const { name: table } = this.table;
    for (const key of this.#keptForeignKeys()) {
      const lost = this.columns.dropped.find(({ name }) => hasName(key.columns, name));
      if (lost) throw stillReferenced(`the column "${lost.name}"`, { table, key });
    }
    for (const reference of this.keys.dropped.length > 0 ? referencesTo(this.context.schema, table) : []) {
      if (sameName(reference.table, table) && this.droppedForeignKeys.includes(reference.key.name)) continue;
      const columns = reference.key.referencedColumns;
      if (!identifiesRows(this.keys.all, columns))
        throw stillReferenced(`the key on (${columns.join(', ')})`, reference);
    }
  }
}

function numbered(prefix: string, taken: readonly { readonly name: string }[]): string {
  let number = 1;
  while (byName(taken, prefix + number)) number++;
  return prefix + number;
}
