import { invalid } from '../../errors.js';
import { quoteName } from '../../fragments/quote-name.js';
import type { Column } from '../../schema/schema.js';
import { unknownColumn } from '../../scopes/resolve-names.js';
import { sameName, type Source } from '../../scopes/scope.js';
import type { Expression, Insert } from '../../syntax/index.js';
import { INTEGER, NULL } from '../../types/value-type.js';
import { defaultOf } from '../expressions/column.js';
import type { Rewriter } from '../rewriter.js';
import { ALL_COLUMNS, constant, originOf, type Value } from '../values/value.js';
import { implicitDefault, storedValue } from './store.js';
import { forColumn } from './stored-text.js';

export interface Target {
  readonly name: string;
  readonly column?: Column;
}

/** An INSERT's rows, converted to the types of the table's columns. */
export interface InsertRows {
  /** Absent when neither the statement nor a schema names them. */
  readonly targets?: readonly Target[];
  /** For INSERT … SELECT, one row that reads `from`. */
  readonly rows: readonly (readonly Value[])[];
  readonly from?: string;
}

export function insertRows(
  rewriter: Rewriter,
  node: Insert,
  source: Source,
  extra: readonly Expression[] = [],
): InsertRows {
  const named = targetsOf(node, source);
  const given = node.query
    ? selectedRow(rewriter, node, extra)
    : { rows: node.rows!.map((row) => givenRow(rewriter, row, named, source)) };
  if (!named) return given;
  for (const [at, row] of given.rows.entries()) {
    if (row.length === named.length || row.includes(ALL_COLUMNS)) continue;
    throw invalid(`Row ${at + 1} of the INSERT has ${row.length} values for ${named.length} columns.`);
  }
  const adjusts = node.ignore || !rewriter.strict;
  // Outside the strict modes too, a single row may not give NULL to a column that cannot hold it.
  const refusesNull = !node.ignore && node.rows?.length === 1;
  const stored = (value: Value, at: number) =>
    storedValue(rewriter, value, named[at]?.column, adjusts && !(refusesNull && value.type.kind === 'null'));
  const lacksValue = (column: Column): boolean =>
    !column.nullable && column.default === undefined && !column.autoIncrement && !column.generated;
  const implied =
    source.table?.columns.filter(
      (column) =>
        lacksValue(column) && (adjusts || column.type.members) && !named.some((target) => target.column === column),
    ) ?? [];
  const isWritten = (_: unknown, at: number): boolean => !named[at]?.column?.generated;
  return {
    targets: [...named.filter(isWritten), ...implied.map((column) => ({ name: column.name, column }))],
    rows: given.rows.map((row) => [
      ...row.map(stored).filter(isWritten),
      ...implied.map((column) => implicitDefault(rewriter, column)),
    ]),
    from: 'from' in given ? given.from : undefined,
  };
}

function targetsOf({ columns }: Insert, { table }: Source): Target[] | undefined {
  if (!table) return columns?.map((name) => ({ name }));
  if (!columns) return table.columns.map((column) => ({ name: column.name, column }));
  return columns.map((name, at) => {
    const column = table.columns.find((other) => sameName(other.name, name));
    if (!column)
      throw unknownColumn(
        { table: table.name, name },
        table.columns.map((other) => other.name),
      );
    if (columns.findIndex((other) => sameName(other, name)) < at)
      throw invalid(`The INSERT names the column ${name} twice.`);
    return { name: column.name, column };
  });
}

/** A value may read the columns before it in its row; the others have their defaults. */
function givenRow(
  rewriter: Rewriter,
  row: readonly Expression[],
  targets: readonly Target[] | undefined,
  source: Source,
): Value[] {
  const values: Value[] = [];
  const byDefault = (column: Column | undefined): Value => {
    if (column) return column.autoIncrement ? constant(rewriter, null, NULL) : defaultOf(rewriter, column);
    return rewriter.engine.traits.defaultInValues
      ? { sql: 'DEFAULT', type: { kind: 'unknown' } }
      : rewriter.refuse('DEFAULT as a value without a schema');
  };
  if (row.length === 0 && source.table) return targets!.map(({ column }) => byDefault(column));
  const substitute: Rewriter['place']['substitute'] = (resolved) => {
    if (resolved.source !== source) return undefined;
    const { column } = resolved.column;
    const earlier = values[targets!.findIndex((target) => target.column === column)];
    return earlier ? storedValue(rewriter, earlier, column, false) : byDefault(column);
  };
  rewriter.within({ substitute }, () => {
    for (const node of row) {
      const column = targets?.[values.length]?.column;
      const isDefault = node.kind === 'default' && !node.column;
      values.push(isDefault ? byDefault(column) : rewriter.expression(forColumn(rewriter, node, column?.type)));
    }
  });
  return values;
}

function selectedRow(rewriter: Rewriter, { query }: Insert, extra: readonly Expression[]): InsertRows {
  const { outputs, open } = rewriter.scopes.shapes.get(query!)!;
  const types = rewriter.types.outputs(query!);
  const from = `(${rewriter.query(query!, { ordered: true, extra })}) AS "_new"`;
  if (open) return { rows: [[ALL_COLUMNS]], from };
  return {
    rows: [outputs.map(({ sqlName }, at) => ({ sql: `"_new".${quoteName(sqlName)}`, type: types[at]! }))],
    from,
  };
}

/** NULL and, unless zero ids are kept, 0 ask for the next id. */
export function withNextId(rewriter: Rewriter, value: Value, { sequence }: Column): Value {
  const { literal } = originOf(value);
  if (literal !== undefined && !asksForId(rewriter, literal)) return value;
  const given = literal !== undefined ? 'NULL' : rewriter.keepsZeroIds ? value.sql : `NULLIF(${value.sql}, 0)`;
  if (sequence === undefined) return { sql: given, type: INTEGER };
  const next = `nextval(${rewriter.quote(sequence)})`;
  return { sql: literal === undefined ? `COALESCE(${given}, ${next})` : next, type: INTEGER };
}

/** See `Step.generated`. */
export function isGenerated(rewriter: Rewriter, value: Value | undefined): boolean | number {
  if (!value) return true;
  const { literal, parameter } = originOf(value);
  return parameter?.parameter ?? (literal !== undefined && asksForId(rewriter, literal));
}

function asksForId({ keepsZeroIds }: Rewriter, literal: unknown): boolean {
  return literal === null || (!keepsZeroIds && Number(literal) === 0);
}
