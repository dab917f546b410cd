import type { Node } from 'libpg-query';
import type { TableUse, ValueSource } from './facts.js';
import { as, namesOf } from './nodes.js';

/** Reads a tree in which each literal was replaced by its position. Without `numbered`, no literal is known. */
export function valueOf(node: Node | undefined, numbered: boolean): ValueSource | undefined {
  const parameter = as('ParamRef', node);
  if (parameter) return { from: 'parameter', index: (parameter.number ?? 0) - 1 };
  const cast = as('TypeCast', node);
  if (cast) {
    const value = valueOf(cast.arg, numbered);
    if (!value || value.cast || cast.typeName?.typmods) return undefined;
    return { ...value, cast: namesOf(cast.typeName?.names).at(-1) };
  }
  const constant = as('A_Const', node);
  const position = Number(constant?.ival?.ival ?? constant?.sval?.sval);
  return numbered && position > 0 ? { from: 'literal', index: position - 1 } : undefined;
}

/** Gives each of `tables` the comparisons in `predicate` that all of its rows must meet. */
export function addConditions(predicate: Node | undefined, tables: readonly TableUse[], numbered: boolean): void {
  const logic = as('BoolExpr', predicate);
  if (logic?.boolop === 'AND_EXPR') for (const part of logic.args ?? []) addConditions(part, tables, numbered);
  const comparison = as('A_Expr', predicate);
  if (!comparison || namesOf(comparison.name).join('.') !== '=') return;
  const { kind, lexpr, rexpr } = comparison;
  const add = (left: Node | undefined, values: (ValueSource | undefined)[]) => {
    const [column, alias, ...further] = namesOf(as('ColumnRef', left)?.fields).reverse();
    if (column === undefined || !values.every((value) => value !== undefined)) return;
    for (const table of tables) {
      const isNamed = alias === table.alias && (further.length === 0 || further[0] === table.namespace);
      if (alias === undefined || isNamed) table.conditions.push({ column, values });
    }
  };
  const valuesOf = (nodes: readonly (Node | undefined)[]) => nodes.map((node) => valueOf(node, numbered));
  if (kind === 'AEXPR_OP') {
    add(lexpr, valuesOf([rexpr]));
    add(rexpr, valuesOf([lexpr]));
  } else if (kind === 'AEXPR_IN') {
    add(lexpr, valuesOf(as('List', rexpr)?.items ?? [undefined]));
  } else if (kind === 'AEXPR_OP_ANY') {
    const elements = as('A_ArrayExpr', rexpr)?.elements;
    const list = valueOf(rexpr, false);
    add(lexpr, elements ? valuesOf(elements) : [list && { ...list, list: true }]);
  }
}
