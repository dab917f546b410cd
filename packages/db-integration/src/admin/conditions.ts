import type { Marker } from '../definitions/queries.js';
import { getOwn } from '../definitions/rules.js';
import { invalidDefinition } from '../errors.js';
import type { RenderContext } from '../http/render-context.js';
import { type ColumnSchema, isInteger } from '../tables.js';
import { escapeLike, quoteText } from '../template/quoting.js';
import { dayCondition, isDay } from '../template/whole-days.js';
import { standardize } from '../typing/localized.js';
import { kindOfColumn } from '../typing/value-kinds.js';
import { requireValue } from './builder.js';
import type { DraftEntry } from './draft.js';

/** `before` and `after` surround the value of a LIKE. */
export const OPERATORS: Readonly<Record<string, { label: string; sql: string; before?: string; after?: string }>> = {
  equals: { label: 'is', sql: '=' },
  differs: { label: 'is not', sql: '<>' },
  contains: { label: 'contains', sql: 'LIKE', before: '%', after: '%' },
  starts: { label: 'starts with', sql: 'LIKE', before: '', after: '%' },
  less: { label: 'is less than', sql: '<' },
  atMost: { label: 'is at most', sql: '<=' },
  more: { label: 'is more than', sql: '>' },
  atLeast: { label: 'is at least', sql: '>=' },
  oneOf: { label: 'is one of', sql: 'IN' },
  isNull: { label: 'is NULL', sql: 'IS NULL' },
  notNull: { label: 'is not NULL', sql: 'IS NOT NULL' },
};

/** A column, with the SQL that names it. */
interface Operand {
  readonly column: ColumnSchema;
  readonly sql: string;
}

export const operatorOf = (name: string | undefined) => getOwn(OPERATORS, name ?? '') ?? OPERATORS.equals!;

/** The SQL that compares an operand with a marker such as `###WFQBE_NAME###`. */
export function markerCondition(operand: string, operator: string | undefined, marker: string): string {
  const { sql, before, after } = operatorOf(operator);
  if (sql.startsWith('IS ')) return `${operand} ${sql}`;
  return `${operand} ${sql} ${after ? `'${before}${marker}${after}'` : sql === 'IN' ? `(${marker})` : marker}`;
}

/** The SQL of one condition of a query by example. A marker that needs a type is added to `markers`. */
export function sqlOfCondition(
  ctx: RenderContext,
  entry: DraftEntry,
  operand: Operand,
  markers: Map<string, Marker>,
): string {
  const { sql: left, column } = operand;
  const { sql, before, after } = operatorOf(entry.operator);
  if (sql.startsWith('IS ')) return `${left} ${sql}`;
  const text = entry.value ?? '';
  const kind = kindOfColumn(column);
  if (entry.source === 'marker' || entry.source === 'server') {
    const written = (text.trim() || column.name).toLowerCase();
    const name = requireValue(
      /^\w+$/.exec(written)?.[0],
      `"${written}" cannot name a marker. Use letters, digits and "_".`,
    );
    if (kind && kind !== 'time' && !after && entry.source === 'marker')
      markers.set(name, { type: isInteger(column) ? 'integer' : kind });
    return markerCondition(
      left,
      entry.operator,
      `###${entry.source === 'server' ? 'TS_' : ''}WFQBE_${name.toUpperCase()}###`,
    );
  }
  if (entry.source === 'now') {
    if (!kind || after)
      throw invalidDefinition(
        `"Now" can only be compared with a date, a time or Unix time, and ${entry.column} ${after ? 'is searched as text' : 'is none'}.`,
      );
    const now = column.baseType === 'year' ? 'YEAR(NOW())' : NOW[kind];
    return markerCondition(left, entry.operator, now);
  }
  if (after) return `${left} LIKE ${quoteText(before + escapeLike(text) + after)}`;
  return valueCondition(ctx, operand, sql, sql === 'IN' ? membersOf(text, column) : [text]);
}

const NOW = { number: 'UNIX_TIMESTAMP()', date: 'CURDATE()', datetime: 'NOW()', time: 'CURTIME()' };

/** Among fractions a comma may be the decimal point, so there it separates only before a blank. */
function membersOf(text: string, column: ColumnSchema): string[] {
  const kind = isInteger(column) ? undefined : kindOfColumn(column);
  const separator = kind === 'number' ? /;|,\s|(?<=\.\d+),(?=-?\d+\.)/ : ',';
  return text.split(separator).map((member) => member.trim());
}

function valueCondition(ctx: RenderContext, { sql: left, column }: Operand, operator: string, texts: string[]): string {
  const kind = kindOfColumn(column);
  const values = texts.map((text) => {
    const read = kind ? standardize(text, kind, ctx.locales) : { value: text };
    if ('value' in read) return read.value;
    throw invalidDefinition(`The value for ${column.name}: ${ctx.text(read.problem, read.details)}`);
  });
  const literal = (value: string) => (kind === 'number' ? value : quoteText(value));
  if (kind === 'datetime' && values.some(isDay)) {
    const relation = operator === 'IN' ? '=' : operator;
    const parts = values.map((value) =>
      isDay(value) ? dayCondition(left, relation, value, literal) : `${left} = ${literal(value)}`,
    );
    return parts.length > 1 ? `(${parts.join(' OR ')})` : parts[0]!;
  }
  return `${left} ${operator} ${operator === 'IN' ? `(${values.map(literal).join(', ')})` : literal(values[0]!)}`;
}
