import type { Expression, Query } from '@unstale/sql';
import type { TableSchema } from '../tables.js';
import { alternativesOf, convertedOperands, kindOfColumn, kindOfOperation, type ValueKind } from './value-kinds.js';

/** `pattern` is a regular expression. */
export type ParameterKind = ValueKind | 'pattern' | 'text';

type From = Extract<Query, { kind: 'select' }>['from'];

/** A table, common table or subquery, under the name by which a query refers to it. */
interface Relation {
  readonly name: string;
  readonly columns: readonly { readonly name: string; readonly kind?: ValueKind }[];
}

/** The relations that a place in a query can name, the innermost first. */
interface Visible {
  readonly tables: readonly Relation[];
  readonly sources: readonly Relation[];
}

const named = <Item extends { readonly name: string }>(items: readonly Item[], name: string | undefined) =>
  items.filter((item) => name === undefined || item.name.toLowerCase() === name.toLowerCase());

const renamed = (columns: Relation['columns'], names: readonly string[] = []) =>
  columns.map(({ name, kind }, index) => ({ name: names[index] ?? name, kind }));

/** Finds the kind of each named parameter from what it is compared or calculated with. */
export function parameterKinds(statement: Query, schema: readonly TableSchema[]): Map<string, ParameterKind> {
  const kinds = new Map<string, ParameterKind>();

  function expect(expression: Expression, kind: ParameterKind | undefined): void {
    for (const alternative of alternativesOf(expression)) expect(alternative, kind);
    if (!kind || expression.kind !== 'parameter') return;
    const known = kinds.get(expression.name!) ?? 'text';
    if (known === 'text' || kind === 'datetime') kinds.set(expression.name!, kind);
  }

  /** The operands share a kind. Rows do so by position. */
  function unify(operands: readonly Expression[], visible: Visible, isCompared = true): ValueKind | undefined {
    const [first] = operands;
    if (first?.kind === 'row') {
      const rows = operands.map((operand) => (operand.kind === 'row' ? operand.items : [operand]));
      first.items.forEach((_, index) =>
        unify(
          rows.flatMap((items) => items[index] ?? []),
          visible,
        ),
      );
      return undefined;
    }
    const found = operands.map((operand) => readExpression(operand, visible));
    const kind = found.includes('datetime') ? 'datetime' : found.find(Boolean);
    // A text literal says nothing: `'###WFQBE_X###' = ''` only asks whether the marker is in use.
    const isText = operands.some((operand) => operand.kind !== 'literal' && operand.kind !== 'parameter');
    if (isCompared) for (const operand of operands) expect(operand, kind ?? (isText ? 'text' : undefined));
    return kind;
  }

  function readExpression(expression: Expression, visible: Visible): ValueKind | undefined {
    switch (expression.kind) {
      case 'column':
        return named(
          named(visible.sources, expression.table).flatMap(({ columns }) => columns),
          expression.name,
        )[0]?.kind;
      case 'subquery':
      case 'exists':
        return readQuery(expression.query, visible)[0]?.kind;
      case 'comparison':
        return void unify([expression.left, expression.right], visible);
      case 'between':
        return void unify([expression.operand, expression.low, expression.high], visible);
      case 'in':
        return void unify([expression.operand, ...expression.list], visible);
      case 'quantified':
        return void unify([expression.operand, { kind: 'subquery', query: expression.query }], visible);
    }
    if (expression.kind === 'call' && expression.name.startsWith('REGEXP') && expression.args[1]) {
      for (const part of [expression.args[1], ...childrenOf(expression.args[1])]) expect(part, 'pattern');
    }
    const [converted, kind] = convertedOperands(expression);
    for (const operand of converted) expect(operand, kind);
    const alternatives = alternativesOf(expression);
    for (const child of childrenOf(expression)) if (!alternatives.includes(child)) readExpression(child, visible);
    return unify(alternatives, visible, false) ?? kindOfOperation(expression);
  }

  function readFrom(from: From, visible: Visible): Relation[] {
    if (!from) return [];
    if (from.kind === 'table')
      return [{ name: from.alias ?? from.name, columns: named(visible.tables, from.name)[0]?.columns ?? [] }];
    if (from.kind === 'derived')
      return [{ name: from.alias, columns: renamed(readQuery(from.query, visible), from.columns) }];
    const sources = [...readFrom(from.left, visible), ...readFrom(from.right, visible)];
    if (from.on) readExpression(from.on, { ...visible, sources: [...sources, ...visible.sources] });
    return sources;
  }

  function readQuery(query: Query, outer: Visible): Relation['columns'] {
    let visible = outer;
    for (const { name, columns, query: body } of query.with?.tables ?? []) {
      visible = {
        ...visible,
        tables: [{ name, columns: renamed(readQuery(body, visible), columns) }, ...visible.tables],
      };
    }
    if (query.kind === 'compound')
      return [query.first, ...query.rest.map((part) => part.query)].map((part) => readQuery(part, visible))[0]!;

    const own = readFrom(query.from, visible);
    const inner = { ...visible, sources: [...own, ...visible.sources] };
    const columns = query.items.flatMap((item) =>
      item.kind === 'star'
        ? named(own, item.table).flatMap((source) => source.columns)
        : { name: item.name, kind: readExpression(item.expression, inner) },
    );
    if (query.where) readExpression(query.where, inner);
    const withAliases = { ...inner, sources: [{ name: '', columns }, ...inner.sources] };
    for (const expression of childrenOf([query.groupBy, query.having, query.orderBy]))
      readExpression(expression, withAliases);
    return columns;
  }

  const tables = schema.map(({ name, columns }) => ({
    name,
    columns: columns.map((column) => ({ name: column.name, kind: kindOfColumn(column) })),
  }));
  readQuery(statement, { tables, sources: [] });
  return kinds;
}

/** The expressions directly below a node, whatever arrays or clauses hold them. */
function childrenOf(node: object): Expression[] {
  return Object.values(node).flatMap((value: unknown) => {
    if (typeof value !== 'object' || value === null) return [];
    return 'kind' in value ? [value as Expression] : childrenOf(value);
  });
}
