import { invalidDefinition } from '../errors.js';
import { unquote } from './quoting.js';
import { isSubquery, MARKER, type Node, readNodes, textOf, type SqlToken } from './tokens.js';

/** One bound parameter: a bare marker, or a whole string with markers in it. */
export interface Placeholder {
  readonly kind: 'placeholder';
  readonly parameter: string;
  readonly markers: readonly string[];
  /** The text before, between and after the markers. Absent when the marker is the whole value. */
  readonly texts?: readonly string[];
  /** The escape character, when the placeholder is a LIKE pattern or part of one. */
  readonly like?: string;
  /** It is a member of `IN (…)`, and so takes several values. */
  readonly list: boolean;
}

export type Condition =
  | { readonly kind: 'predicate'; readonly parts: readonly Part[] }
  | { readonly kind: 'junction'; readonly operator: string; readonly operands: readonly Condition[] }
  | { readonly kind: 'nested'; readonly prefix: string; readonly inner: Condition };

export type Part = string | Placeholder | { readonly kind: 'clause'; readonly condition: Condition };

export interface MarkerUse {
  /** Written as `###TS_WFQBE_…###`. */
  serverSet: boolean;
  /** Used in LIMIT or OFFSET. */
  count: boolean;
}

export interface Template {
  readonly parts: readonly Part[];
  /** One for each parameter. */
  readonly placeholders: readonly Placeholder[];
  /** By name, in lower case. */
  readonly markers: ReadonlyMap<string, MarkerUse>;
}

const CLAUSE_STARTS = new Set(['WHERE', 'HAVING', 'ON']);
const CLAUSE_ENDS = new Set(
  'WHERE HAVING ON GROUP ORDER LIMIT UNION INTERSECT EXCEPT JOIN INNER CROSS NATURAL STRAIGHT_JOIN FOR'.split(' '),
);
/** In order of precedence, lowest first. */
const OPERATORS = [['OR', '||'], ['XOR'], ['AND', '&&']] as const;

interface Position {
  readonly like?: string;
  readonly list?: boolean;
  /** In a WHERE or ON. */
  readonly filter?: boolean;
}

/** Reads SQL with markers once, into the pieces from which each request's statement is put together. */
export function readTemplate(sql: string): Template {
  const markers = new Map<string, MarkerUse>();
  const placeholders = new Map<string, Placeholder>();

  function useMarker(prefix: string | undefined, written: string, count: boolean): string {
    const name = written.toLowerCase();
    const use = markers.get(name) ?? { serverSet: false, count: false };
    markers.set(name, { serverSet: use.serverSet || prefix !== undefined, count: use.count || count });
    return name;
  }

  function readToken(token: SqlToken, { like, list = false, filter }: Position, count: boolean): Part {
    const pieces = (token.kind === 'string' ? token.text.slice(1, -1) : token.text).split(MARKER);
    if (pieces.length === 1) {
      if (token.kind !== 'marker') return token.text;
      throw invalidDefinition(`${token.text} is no marker. Write ###WFQBE_NAME### or ###TS_WFQBE_NAME###.`);
    }
    if (token.kind === 'identifier') {
      throw invalidDefinition(`A marker stands for a value, so it cannot be part of the name ${token.text}.`);
    }
    const names: string[] = [];
    const texts = [pieces[0]!];
    for (let at = 1; at < pieces.length; at += 3) {
      names.push(useMarker(pieces[at], pieces[at + 1]!, count));
      texts.push(pieces[at + 2]!);
    }
    // Equal placeholders share a parameter, so that an expression in GROUP BY still equals the one selected.
    // In a filter each has its own, because each takes the type of what it is compared with.
    const identity = JSON.stringify([token.text, like, list, filter && placeholders.size]);
    const parameter = placeholders.get(identity)?.parameter ?? `marker${placeholders.size + 1}`;
    const whole = names.length === 1 && texts.join('') === '';
    const unquoted = whole ? undefined : texts.map((text) => unquote(text, token.text[0]!));
    placeholders.set(identity, { kind: 'placeholder', parameter, markers: names, texts: unquoted, like, list });
    return placeholders.get(identity)!;
  }

  function readParts(nodes: readonly Node[], outer: Position = {}): Part[] {
    const parts: Part[] = [];
    let inLimit = false;
    let inOrder = false;
    for (let at = 0; at < nodes.length; at++) {
      const node = nodes[at]!;
      const like = likeEscapeAt(nodes, at) ?? outer.like;
      parts.push(node.space);
      if (node.kind === 'group') {
        const position = isSubquery(node) ? {} : { ...outer, like, list: nodes[at - 1]?.keyword === 'IN' };
        parts.push('(', ...readParts(node.nodes, position), `${node.end})`);
        continue;
      }
      if (node.keyword && node.keyword !== 'OFFSET' && !/^\d/.test(node.text)) inLimit = node.keyword === 'LIMIT';
      const alone = [nodes[at - 1], nodes[at + 1]].every((other) => !other || textOf(other) === ',');
      const part = readToken(node, { ...outer, like, list: outer.list && alone }, inLimit);
      inOrder = node.keyword === 'BY' || (inOrder && !CLAUSE_ENDS.has(node.keyword ?? ''));
      if (inOrder && typeof part !== 'string' && isWholeTerm(nodes, at)) {
        throw invalidDefinition(`${node.text} stands for a value, so it cannot choose a column. Use "sortable".`);
      }
      parts.push(part);
      if (CLAUSE_STARTS.has(node.keyword ?? '')) {
        let end = at + 1;
        while (end < nodes.length && !endsClause(nodes, end)) end++;
        parts.push({ kind: 'clause', condition: readCondition(nodes.slice(at + 1, end), node.keyword !== 'HAVING') });
        at = end - 1;
      }
    }
    return parts;
  }

  function readCondition(nodes: readonly Node[], filter: boolean): Condition {
    for (const spellings of OPERATORS) {
      const operands = splitAt(nodes, spellings);
      if (operands.length > 1) {
        return {
          kind: 'junction',
          operator: spellings[0],
          operands: operands.map((operand) => readCondition(operand, filter)),
        };
      }
    }
    const last = nodes.at(-1);
    const negations = nodes.slice(0, -1);
    if (last?.kind === 'group' && !isSubquery(last) && negations.every((node) => node.keyword === 'NOT')) {
      return { kind: 'nested', prefix: ' NOT'.repeat(negations.length), inner: readCondition(last.nodes, filter) };
    }
    return { kind: 'predicate', parts: readParts(nodes, { filter }) };
  }

  const parts = readParts(readNodes(sql));
  return { parts, placeholders: [...placeholders.values()], markers };
}

/** Whether the node is a whole ORDER BY or GROUP BY term, where a bound value would silently do nothing. */
function isWholeTerm(nodes: readonly Node[], at: number): boolean {
  const [before, after] = [nodes[at - 1]!, nodes[at + 1]];
  const ends = !after || endsClause(nodes, at + 1) || after.keyword === 'ASC' || after.keyword === 'DESC';
  return ends && (before.keyword === 'BY' || textOf(before) === ',');
}

function endsClause(nodes: readonly Node[], at: number): boolean {
  const keyword = nodes[at]!.keyword ?? '';
  if (keyword === 'LEFT' || keyword === 'RIGHT') return nodes[at + 1]?.kind !== 'group';
  if (keyword === 'WINDOW') return nodes[at + 2]?.keyword === 'AS';
  return CLAUSE_ENDS.has(keyword) || textOf(nodes[at]) === ',';
}

/** Splits at an operator, but neither inside CASE nor at the AND of a BETWEEN. */
function splitAt(nodes: readonly Node[], spellings: readonly string[]): Node[][] {
  const operands: Node[][] = [[]];
  let cases = 0;
  let betweens = 0;
  for (const node of nodes) {
    if (node.keyword === 'CASE') cases++;
    else if (cases > 0) cases -= Number(node.keyword === 'END');
    else if (node.keyword === 'BETWEEN') betweens++;
    else if (node.keyword === 'AND' && betweens > 0) betweens--;
    else if (spellings.includes(node.keyword ?? '')) {
      operands.push([]);
      continue;
    }
    operands.at(-1)!.push(node);
  }
  return operands;
}

/** The escape character, if the node is the pattern of a LIKE, or the arguments of a function that is. */
function likeEscapeAt(nodes: readonly Node[], at: number): string | undefined {
  const afterWord = nodes[at - 1]?.kind === 'word' && nodes[at - 2]?.keyword === 'LIKE';
  const prefixed = afterWord && (nodes[at]!.kind === 'group' || nodes[at - 1]!.keyword === 'BINARY');
  if (nodes[at - 1]?.keyword !== 'LIKE' && !prefixed) return undefined;
  const next = at + (nodes[at + 1]?.keyword === 'COLLATE' ? 3 : 1);
  const escape = nodes[next]?.keyword === 'ESCAPE' ? textOf(nodes[next + 1]) : undefined;
  return (escape && unquote(escape.slice(1, -1), escape[0]!)) || '\\';
}
