import type { Node } from 'libpg-query';

type Keys<Union> = Union extends unknown ? keyof Union : never;

/** The parser wraps most nodes in an object whose one key is the node's type. */
export type NodeType = Keys<Node>;
export type NodeOf<Type extends NodeType> = Extract<Node, Record<Type, unknown>>[Type];

export function as<Type extends NodeType>(type: Type, node: Node | undefined): NodeOf<Type> | undefined {
  return (node as Partial<Record<Type, NodeOf<Type>>> | undefined)?.[type];
}

export function typeOf(node: Node): NodeType {
  return Object.keys(node)[0] as NodeType;
}

/** The parts of a dotted name, with `*` for a star. */
export function namesOf(nodes: readonly Node[] = []): string[] {
  return nodes.map((node) => as('String', node)?.sval ?? '*');
}
