import type { BoundQuery, Scalar } from '../definitions/common.js';
import { type Group, isSubquery, type Node, printNodes, readNodes, textOf, tokensOf } from './tokens.js';

const END_OF_DAY = ' 23:59:59.999999';
const MIRRORED: Readonly<Record<string, string>> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' };
const COMPARISONS = new Set(['=', '<=>', '<>', '!=', ...Object.keys(MIRRORED)]);
const OPERAND_ENDS = new Set(
  `SELECT DISTINCT AS FROM WHERE ON HAVING GROUP ORDER BY ASC DESC LIMIT UNION INTERSECT EXCEPT WINDOW JOIN INNER CROSS
  LEFT RIGHT NATURAL STRAIGHT_JOIN AND && OR || XOR NOT IS IN BETWEEN CASE WHEN THEN ELSE END`.split(/\s+/),
);

export const isDay = (value: unknown): value is string => typeof value === 'string' && /^\d{4}-\d\d-\d\d$/.test(value);

/** The condition that `operand` is in that relation to a whole day. The operand stays bare, so its index is used. */
export function dayCondition(operand: string, operator: string, day: string, bind: (value: string) => string): string {
  if (operator === '<' || operator === '>=') return `${operand} ${operator} ${bind(day)}`;
  if (operator === '>' || operator === '<=') return `${operand} ${operator} ${bind(day + END_OF_DAY)}`;
  const range = `${operand} BETWEEN ${bind(day)} AND ${bind(day + END_OF_DAY)}`;
  return operator === '=' ? `(${range})` : operator === '<=>' ? `((${range}) IS TRUE)` : `(NOT (${range}))`;
}

/** Rewrites each comparison with one of these parameters, so that a date without a time means its whole day. */
export function compareWholeDays(query: BoundQuery, parameters: readonly string[]): BoundQuery {
  if (!parameters.some((name) => [query.params[name]].flat().some(isDay))) return query;
  const params = { ...query.params };

  function bind(value: BoundQuery['params'][string]): string {
    // Equal values share a parameter, so that an expression in GROUP BY still equals the one selected.
    const name = `day_${String(value).replace(/\W/g, '')}`;
    params[name] = value;
    return `:${name}`;
  }

  /** The values of an operand that is nothing but one of the parameters. */
  function valuesOf([node, ...rest]: readonly Node[]): Scalar[] {
    if (!node || rest.length > 0) return [];
    if (node.kind === 'group') return valuesOf(node.nodes);
    const name = node.text.slice(1);
    return node.kind === 'parameter' && parameters.includes(name) ? [params[name] ?? []].flat() : [];
  }

  /** The comparison whose operator is at `at`, rewritten, with the range of nodes that it replaces. */
  function rewriteAt(nodes: readonly Node[], at: number): [sql: string, start: number, end: number] | undefined {
    const operator = nodes[at]!.keyword ?? textOf(nodes[at]) ?? '';
    if (!COMPARISONS.has(operator) && operator !== 'IN' && operator !== 'BETWEEN') return undefined;
    const isNegated = nodes[at - 1]?.keyword === 'NOT';
    const leftEnd = at - Number(isNegated);
    const start = operandEnd(nodes, leftEnd - 1, -1) + 1;
    let end = operator === 'IN' ? at + 2 : operandEnd(nodes, at + 1, 1);
    const [left, right] = [nodes.slice(start, leftEnd), nodes.slice(at + 1, end)];
    const hasDay = (operand: readonly Node[]) => valuesOf(operand).some(isDay);
    const compare = (a: readonly Node[], relation: string, b: readonly Node[]): string => {
      if (hasDay(b)) return dayCondition(printNodes(a), relation, valuesOf(b)[0] as string, bind);
      return hasDay(a)
        ? compare(b, MIRRORED[relation] ?? relation, a)
        : `${printNodes(a)} ${relation} ${printNodes(b)}`;
    };

    let sql: string;
    if (operator === 'BETWEEN') {
      const high = nodes.slice(end + 1, (end = operandEnd(nodes, end + 1, 1)));
      if (![left, right, high].some(hasDay)) return undefined;
      sql = `${compare(left, '>=', right)} AND ${compare(left, '<=', high)}`;
    } else if (operator === 'IN') {
      const members = right[0]?.kind === 'group' ? splitAtCommas(right[0].nodes) : [];
      if (!members.some(hasDay) || isSubquery(right[0] as Group)) return undefined;
      const operand = printNodes(left);
      const equals = (value: BoundQuery['params'][string]) =>
        isDay(value) ? dayCondition(operand, '=', value, bind) : `${operand} = ${bind(value)}`;
      sql = members
        .flatMap((member) => (hasDay(member) ? valuesOf(member).map(equals) : `${operand} IN (${printNodes(member)})`))
        .join(' OR ');
    } else {
      // Two parameters are compared as they are, and ANY or ALL is no operand.
      if (hasDay(left) === hasDay(right) || /^(ANY|SOME|ALL)$/.test(right[0]?.keyword ?? '')) return undefined;
      sql = compare(left, operator, right);
    }
    return [isNegated ? `(NOT (${sql}))` : `(${sql})`, start, end];
  }

  function rewrite(nodes: Node[]): void {
    for (const node of nodes) if (node.kind === 'group') rewrite(node.nodes);
    for (let at = 0; at < nodes.length; at++) {
      const [sql, start = 0, end = 0] = rewriteAt(nodes, at) ?? [];
      if (sql === undefined) continue;
      nodes.splice(start, end - start, ...readNodes(` ${sql}`));
      at = start;
    }
  }

  const nodes = readNodes(query.sql);
  rewrite(nodes);
  const used = tokensOf(nodes).flatMap(({ kind, text }) => (kind === 'parameter' ? text.slice(1) : []));
  return { sql: printNodes(nodes), params: Object.fromEntries(used.map((name) => [name, params[name]!])) };
}

/** The index of the first node from `start` on, in that direction, that is not part of the operand there. */
function operandEnd(nodes: readonly Node[], start: number, direction: 1 | -1): number {
  const [opening, closing] = direction === 1 ? ['CASE', 'END'] : ['END', 'CASE'];
  let cases = 0;
  let at = start;
  for (let node; (node = nodes[at]); at += direction) {
    const text = textOf(node) ?? '';
    const isFunction = /^(LEFT|RIGHT)$/i.test(text) && nodes[at + 1]?.kind === 'group';
    if (node.keyword === opening) cases++;
    else if (cases > 0) cases -= Number(node.keyword === closing);
    else if (text === ',' || COMPARISONS.has(text) || (OPERAND_ENDS.has(node.keyword ?? '') && !isFunction)) break;
    // A word after a parameter is the alias of a selected comparison.
    else if (
      direction === 1 &&
      at === start + 1 &&
      nodes[start]!.kind === 'parameter' &&
      /word|identifier/.test(node.kind)
    )
      break;
  }
  return at;
}

function splitAtCommas(nodes: readonly Node[]): Node[][] {
  const members: Node[][] = [[]];
  for (const node of nodes) {
    if (textOf(node) === ',') members.push([]);
    else members.at(-1)!.push(node);
  }
  return members;
}
