import { invalidDefinition } from '../errors.js';

export interface SqlToken {
  readonly kind: 'word' | 'string' | 'identifier' | 'marker' | 'parameter' | 'symbol';
  readonly text: string;
  /** The white space in front of it, kept because a result column is named as it was written. */
  readonly space: string;
  /** The word in upper case, where it could be a keyword. */
  readonly keyword?: string;
}

export interface Group {
  readonly kind: 'group';
  readonly space: string;
  readonly nodes: Node[];
  readonly keyword?: undefined;
  /** The white space before the closing parenthesis. */
  end: string;
}

export type Node = SqlToken | Group;

export const MARKER = /###(TS_)?WFQBE_(\w+?)###/i;

const MAX_DEPTH = 100;
const SQL_TOKEN = new RegExp(
  [
    /(?<marker>###\w+?###)/,
    /(?<blank>\s+|#[^\n]*|--(?=\s|$)[^\n]*|\/\*[^]*?\*\/)/,
    /(?<string>'(?:[^'\\]|\\[^]|'')*'|"(?:[^"\\]|\\[^]|"")*")/,
    /(?<identifier>`(?:[^`]|``)*`)/,
    /(?<parameter>:\w+)/,
    /(?<word>[\w$\u0080-\uffff]+)/,
    /&&|\|\||<=>|<>|<<|>>|->>?|[<>!]=|[^]/,
  ]
    .map((part) => part.source)
    .join('|'),
  'g',
);
const KINDS = ['marker', 'string', 'identifier', 'parameter', 'word'] as const;

/** Splits SQL just far enough to find its markers, clauses and parentheses. Comments become white space. */
export function readNodes(sql: string): Node[] {
  const top: Node[] = [];
  const open: Group[] = [];
  let space = '';
  for (const { 0: text, groups } of sql.matchAll(SQL_TOKEN)) {
    if (groups!.blank) {
      space += text.replace(/\S/g, ' ');
      continue;
    }
    const nodes = open.at(-1)?.nodes ?? top;
    if (text === '(') {
      if (open.length === MAX_DEPTH) throw invalidDefinition(`The SQL nests more than ${MAX_DEPTH} parentheses.`);
      const group: Group = { kind: 'group', space, nodes: [], end: '' };
      nodes.push(group);
      open.push(group);
    } else if (text === ')' && open.length > 0) {
      open.pop()!.end = space;
    } else {
      const kind = KINDS.find((name) => groups![name]) ?? 'symbol';
      const isKeyword = (kind === 'word' && textOf(nodes.at(-1)) !== '.') || text === '&&' || text === '||';
      nodes.push({ kind, text, space, keyword: isKeyword ? text.toUpperCase() : undefined });
    }
    space = '';
  }
  if (open.length > 0) throw invalidDefinition('The SQL has a "(" that is never closed.');
  if (textOf(top.at(-1)) === ';') top.pop();
  return top;
}

export const textOf = (node: Node | undefined): string | undefined => (node?.kind === 'group' ? undefined : node?.text);

export function printNodes(nodes: readonly Node[]): string {
  return nodes
    .map((node) => node.space + (node.kind === 'group' ? `(${printNodes(node.nodes)}${node.end})` : node.text))
    .join('');
}

export function tokensOf(nodes: readonly Node[]): SqlToken[] {
  return nodes.flatMap((node) => (node.kind === 'group' ? tokensOf(node.nodes) : node));
}

export const isSubquery = (group: Group): boolean =>
  group.nodes.some((node) => node.keyword === 'SELECT' || node.keyword === 'UNION');
