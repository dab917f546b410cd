import type * as Ddl from '../syntax/ddl.js';
import type { DataStatement, Expression } from '../syntax/index.js';
import { Printer } from './printer.js';

type Part = string | false | undefined;

const words = (...parts: Part[]) => parts.filter(Boolean).join(' ');

const DROPS = { dropColumn: 'COLUMN', dropKey: 'KEY', dropForeignKey: 'FOREIGN KEY', dropConstraint: 'CONSTRAINT' };

/** Prints a DDL statement in MySQL's syntax. It is needed when the mapping has changed its names. */
export class DdlPrinter extends Printer {
  definition(node: Exclude<Ddl.DdlStatement, Ddl.ServerCommand>): string {
    const ifExists = 'optional' in node && node.optional && 'IF EXISTS';
    const ifNotExists = ifExists && 'IF NOT EXISTS';
    switch (node.kind) {
      case 'createTable': {
        const items = [
          ...node.columns.map((column) => this.#column(column)),
          ...node.constraints.map((item) => this.#constraint(item)),
        ];
        const head = words(
          'CREATE',
          node.orReplace && 'OR REPLACE',
          node.temporary && 'TEMPORARY',
          'TABLE',
          ifNotExists,
          this.table(node.table),
        );
        if (node.like) return `${head} LIKE ${this.table(node.like)}`;
        return words(
          head,
          items.length > 0 && `(${items.join(', ')})`,
          node.options.text,
          node.duplicates,
          node.query && `AS ${this.query(node.query)}`,
        );
      }
      case 'alterTable':
        return words(
          'ALTER',
          node.ignore && 'IGNORE',
          'TABLE',
          ifExists,
          this.table(node.table),
          node.actions.map((action) => this.#action(action)).join(', '),
        );
      case 'dropTables':
      case 'dropViews':
        return words(
          'DROP',
          node.temporary && 'TEMPORARY',
          node.kind === 'dropViews' ? 'VIEW' : 'TABLE',
          ifExists,
          node.tables.map((table) => this.table(table)).join(', '),
        );
      case 'renameTables':
        return words(
          'RENAME TABLE',
          ifExists,
          node.renames.map(({ from, to }) => `${this.table(from)} TO ${this.table(to)}`).join(', '),
        );
      case 'truncateTable':
        return `TRUNCATE TABLE ${this.table(node.table)}`;
      case 'createView': {
        const verb = { create: 'CREATE', replace: 'CREATE OR REPLACE', alter: 'ALTER' }[node.mode];
        const checked = node.checkOption && `WITH ${node.checkOption} CHECK OPTION`;
        return words(
          verb,
          node.attributes,
          'VIEW',
          ifNotExists,
          this.table(node.view) + this.names(node.columns),
          'AS',
          this.query(node.query),
          checked,
        );
      }
    }
  }

  #column(column: Ddl.ColumnDefinition): string {
    const { name, length, scale, members, unsigned, zerofill, charset, collation } = column.type;
    const size = members?.map((member) => this.text(member)) ?? [length, scale].filter((part) => part !== undefined);
    return words(
      this.name(column.name),
      name + (size.length > 0 ? `(${size.join(',')})` : ''),
      unsigned && 'UNSIGNED',
      zerofill && 'ZEROFILL',
      charset && `CHARACTER SET ${this.name(charset)}`,
      collation && (collation === 'binary' ? 'BINARY' : `COLLATE ${this.name(collation)}`),
      column.generated &&
        `AS (${this.expression(column.generated.expression)}) ${column.generated.stored ? 'STORED' : 'VIRTUAL'}`,
      column.nullable !== undefined && (column.nullable ? 'NULL' : 'NOT NULL'),
      column.default && this.#default(column.default),
      column.touchedOnUpdate && `ON UPDATE CURRENT_TIMESTAMP(${length ?? ''})`,
      column.autoIncrement && 'AUTO_INCREMENT',
      column.invisible && 'INVISIBLE',
      column.comment !== undefined && `COMMENT ${this.text(column.comment)}`,
    );
  }

  #default(value: Expression): string {
    const bare = value.kind === 'literal' || (value.kind === 'call' && /^(CURRENT_TIMESTAMP|NOW)$/.test(value.name));
    return `DEFAULT ${bare ? this.expression(value) : `(${this.expression(value)})`}`;
  }

  #constraint(node: Ddl.Constraint, optional = false): string {
    const name = node.name !== undefined && this.name(node.name);
    const ifNotExists = optional && 'IF NOT EXISTS';
    if (node.kind === 'check')
      return words('CONSTRAINT', ifNotExists, name, `CHECK (${this.expression(node.condition)})`);
    if (node.kind === 'foreign') {
      const target = this.table(node.table) + this.names(node.referencedColumns ?? node.columns);
      const actions = [node.onDelete && `ON DELETE ${node.onDelete}`, node.onUpdate && `ON UPDATE ${node.onUpdate}`];
      return words(
        'CONSTRAINT',
        name,
        'FOREIGN KEY',
        ifNotExists,
        this.names(node.columns).trim(),
        'REFERENCES',
        target,
        ...actions,
      );
    }
    const parts = node.parts.map(({ column, length, descending }) =>
      words(this.name(column) + (length ? `(${length})` : ''), descending && 'DESC'),
    );
    return words(
      node.kind !== 'index' && node.kind.toUpperCase(),
      'KEY',
      ifNotExists,
      name,
      `(${parts.join(', ')})`,
      node.options,
    );
  }

  #action(node: Ddl.AlterAction): string {
    const ifExists = node.optional && 'IF EXISTS';
    switch (node.action) {
      case 'addColumn':
      case 'changeColumn': {
        const { position } = node;
        const verb =
          node.action === 'addColumn'
            ? words('ADD COLUMN', node.optional && 'IF NOT EXISTS')
            : words('CHANGE COLUMN', ifExists, this.name(node.name));
        return words(
          verb,
          this.#column(node.column),
          position && (position.after === undefined ? 'FIRST' : `AFTER ${this.name(position.after)}`),
        );
      }
      case 'renameColumn':
      case 'renameKey':
        return words(
          'RENAME',
          node.action === 'renameKey' ? 'KEY' : 'COLUMN',
          ifExists,
          this.name(node.name),
          'TO',
          this.name(node.to),
        );
      case 'setDefault':
        return words(
          'ALTER COLUMN',
          ifExists,
          this.name(node.name),
          node.default ? `SET ${this.#default(node.default)}` : 'DROP DEFAULT',
        );
      case 'addConstraint':
        return `ADD ${this.#constraint(node.constraint, node.optional)}`;
      case 'renameTable':
        return `RENAME TO ${this.table(node.to)}`;
      case 'setOptions':
      case 'convert':
        return words(node.action === 'convert' && 'CONVERT TO', node.options.text);
      default:
        return words('DROP', DROPS[node.action], ifExists, this.name(node.name));
    }
  }
}

export function printStatement(statement: DataStatement): string {
  return new Printer().statement(statement);
}
