import { unsupported } from '../../errors.js';
import { Printer } from '../../print/printer.js';
import { findColumn } from '../../schema/lookup.js';
import type { Table } from '../../schema/schema.js';
import type * as Syntax from '../../syntax/index.js';
import { contains } from '../../syntax/walk.js';
import { quoteName } from '../plan/names.js';

const PORTABLE = new Set('literal column unary binary comparison logical is between in like case call'.split(' '));

const hex = (bytes: number) => `lower(hex(randomblob(${bytes})))`;
const datePart = (format: string) => (args: string[]) => `CAST(strftime('${format}', ${args[0]}) AS INTEGER)`;
const renamed = (name: string) => (args: string[]) => `${name}(${args.join(', ')})`;
const sameAs = (names: string) =>
  Object.fromEntries(names.split(' ').map((name) => [name, renamed(name.toLowerCase())]));

const FUNCTIONS: Readonly<Record<string, (args: string[]) => string>> = {
  ...sameAs(
    'ABS COALESCE DATE IFNULL LOWER NULLIF REPLACE ROUND SUBSTR SUBSTRING UPPER LTRIM RTRIM TRIM JSON_ARRAY JSON_OBJECT',
  ),
  CHAR_LENGTH: renamed('length'),
  CHARACTER_LENGTH: renamed('length'),
  LCASE: renamed('lower'),
  UCASE: renamed('upper'),
  GREATEST: renamed('max'),
  LEAST: renamed('min'),
  IF: renamed('iif'),
  YEAR: datePart('%Y'),
  MONTH: datePart('%m'),
  DAY: datePart('%d'),
  LENGTH: ([value]) => `length(CAST(${value} AS BLOB))`,
  LEFT: ([value, count]) => `substr(${value}, 1, ${count})`,
  CONCAT: (args) => `('' || ${args.join(' || ')})`,
  CONCAT_WS: ([glue, ...rest]) =>
    `substr(${rest.map((arg) => `ifnull(${glue} || ${arg}, '')`).join(' || ')}, length(${glue}) + 1)`,
  JSON_VALID: ([value]) => `iif(${value} IS NULL, NULL, json_valid(${value}))`,
  CURDATE: () => 'CURRENT_DATE',
  CURRENT_DATE: () => 'CURRENT_DATE',
  CURTIME: () => 'CURRENT_TIME',
  CURRENT_TIME: () => 'CURRENT_TIME',
  UTC_TIMESTAMP: () => 'CURRENT_TIMESTAMP',
  CURRENT_TIMESTAMP: () => 'CURRENT_TIMESTAMP',
  NOW: () => 'CURRENT_TIMESTAMP',
  UNIX_TIMESTAMP: ([datetime = "'now'"]) => datePart('%s')([datetime]),
  UUID: () => `(${[4, 2, 2, 2, 6].map(hex).join(" || '-' || ")})`,
};

export function quoteText(value: string): string {
  return `'${value.replaceAll("'", "''")}'`.replaceAll('\0', "' || char(0) || '");
}

/**
 * Prints defaults, checks and generated columns using only SQLite's built-in functions, so that any client can write to
 * the table.
 */
export class SchemaExpressionPrinter extends Printer {
  constructor(private readonly owner: Table) {
    super();
  }

  override name = quoteName;
  override text = quoteText;

  override expression(node: Syntax.Expression): string {
    return PORTABLE.has(node.kind) ? super.expression(node) : refuse(node.kind.toUpperCase());
  }

  override operand(node: Syntax.Expression): string {
    return node.kind === 'literal' || node.kind === 'column' || node.kind === 'call'
      ? this.expression(node)
      : `(${this.expression(node)})`;
  }

  override literal(node: Syntax.Literal): string {
    if (node.type === 'binary') return `X'${node.value}'`;
    return /date|time/.test(node.type) ? quoteText(node.value) : super.literal(node);
  }

  override column({ name }: Syntax.ColumnReference): string {
    return quoteName(name);
  }

  override binary(node: Syntax.Binary): string {
    const [left, right] = [this.operand(node.left), this.operand(node.right)];
    if (node.operator === '/') return `CAST(${left} AS REAL) / ${right}`;
    if (node.operator === 'DIV') return `CAST(${left} / ${right} AS INTEGER)`;
    const scaled = contains(
      node,
      (part) => part.kind === 'column' && findColumn(this.owner, part.name)?.type.kind === 'decimal',
    );
    if (node.operator === '^' || (scaled && node.operator === '%')) return refuse(`The operator ${node.operator}`);
    // Decimals are held as doubles, whose last digits must not decide a comparison.
    return scaled ? `round(${left} ${node.operator} ${right}, 10)` : `${left} ${node.operator} ${right}`;
  }

  override comparison(node: Syntax.Comparison): string {
    return `${this.operand(node.left)} ${node.operator === '<=>' ? 'IS' : node.operator} ${this.operand(node.right)}`;
  }

  override logical(node: Syntax.Logical): string {
    return node.operator === 'XOR'
      ? `(${node.operands.map((operand) => `(NOT NOT ${this.operand(operand)})`).join(' + ')}) % 2`
      : super.logical(node);
  }

  override like(node: Syntax.Like): string {
    return super.like(node) + (node.escape ? '' : " ESCAPE '\\'");
  }

  override call({ name, args }: Syntax.Call): string {
    if (!Object.hasOwn(FUNCTIONS, name)) refuse(`${name}()`);
    return FUNCTIONS[name]!(args.map((argument) => this.operand(argument)));
  }
}

function refuse(construct: string): never {
  throw unsupported(
    `${construct} in a default, a check or a generated column`,
    'sqlite',
    'Other SQLite clients could not write to the table. Compute the value in your statements instead.',
  );
}
