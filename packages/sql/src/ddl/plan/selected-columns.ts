import { unsupported } from '../../errors.js';
import { sameName } from '../../mapping/names.js';
import { readColumnType } from '../../parse/ddl/column-type.js';
import { translateQuery } from '../../rewrite/index.js';
import { findColumn, findTable } from '../../schema/lookup.js';
import type { Column, Schema } from '../../schema/schema.js';
import type { ColumnDefinition, CreateTable } from '../../syntax/ddl.js';
import type { Insert, Query, TableExpression } from '../../syntax/index.js';
import { columnTypeFor, declaredCollation } from '../column-types.js';
import { defaultOf } from '../read-default.js';
import { byName, hasName } from './names.js';
import type { PlanContext } from './plan.js';

/** The columns of CREATE TABLE … SELECT, and the INSERT that fills them. Those that are only declared come first. */
export function selectedColumns(statement: CreateTable, query: Query, { dialect, schema }: PlanContext) {
  const results = translateQuery(query, { dialect: dialect as 'sqlite' | 'postgres', schema }).columns;
  if (!schema || !results)
    throw unsupported('CREATE TABLE … SELECT without a schema', dialect, 'Run it with db.execute().');
  const names = results.map(({ name }) => name);
  const selected = results.map(({ name, type }): ColumnDefinition => {
    const declared = byName(statement.columns, name);
    if (declared) return declared;
    const origin = originOf(query, name, schema);
    const copied = origin && readColumnType(origin.column.mysqlType);
    if (!copied) return { name, type: columnTypeFor(type) };
    const { literal } = defaultOf(origin.column);
    return {
      name,
      type: { ...copied, collation: declaredCollation(type) },
      nullable: origin.optional || origin.column.nullable,
      default: literal === undefined ? undefined : { kind: 'literal', type: 'text', value: literal },
    };
  });
  const { table, duplicates } = statement;
  const insert: Insert = {
    kind: 'insert',
    table,
    columns: names,
    query,
    ignore: duplicates === 'IGNORE',
    replace: duplicates === 'REPLACE',
  };
  return { columns: [...statement.columns.filter(({ name }) => !hasName(names, name)), ...selected], insert };
}

/** The table's column that a result column is a plain copy of. */
export function originOf(
  query: Query,
  name: string,
  schema: Schema,
): { column: Column; optional: boolean } | undefined {
  if (query.kind !== 'select' || !query.from || query.with || query.rollup) return undefined;
  const item = query.items.find((item) => item.kind === 'item' && item.name === name);
  const reference = item?.kind === 'item' ? item.expression : ({ kind: 'column', name, table: undefined } as const);
  if (reference.kind !== 'column') return undefined;
  const search = (from: TableExpression, optional: boolean): { column: Column; optional: boolean }[] => {
    if (from.kind === 'join') {
      return [
        ...search(from.left, optional || from.type === 'RIGHT'),
        ...search(from.right, optional || from.type === 'LEFT'),
      ];
    }
    if (
      reference.table !== undefined &&
      !sameName(reference.table, from.alias ?? (from.kind === 'table' ? from.name : ''))
    )
      return [];
    const origin = from.kind === 'derived' ? originOf(from.query, reference.name, schema) : undefined;
    const column = from.kind === 'table' ? findColumn(findTable(schema, from.name), reference.name) : origin?.column;
    return column ? [{ column, optional: optional || origin?.optional === true }] : [];
  };
  const [origin, rival] = search(query.from, false);
  return rival ? undefined : origin;
}
