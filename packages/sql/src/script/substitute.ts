import { sameName } from '../mapping/names.js';
import type { Expression } from '../syntax/index.js';
import { mapChildren, type Node } from '../syntax/walk.js';

export interface ScriptContext {
  /** The database that the script says it uses. Its name is left out wherever it qualifies another. */
  readonly database: string | undefined;
  /** The value of a variable, or of `LAST_INSERT_ID()`. Returns undefined to let the engine evaluate it. */
  valueOf(name: string): Expression | undefined;
}

/** Fills in the script's variables and removes its database's name. Returns `tree` itself if nothing changes. */
export function substitute<Tree extends { readonly kind: string }>(tree: Tree, context: ScriptContext): Tree {
  let changed = false;
  const change = (node: Node): Node => {
    if (node.kind === 'literal') return node;
    const replacement = replace(node, context);
    changed ||= replacement !== undefined;
    return replacement ?? mapChildren(node, change);
  };
  const result = change(tree as unknown as Node);
  return changed ? (result as unknown as Tree) : tree;
}

function replace(node: Node, context: ScriptContext): Node | undefined {
  if (node.kind === 'variable' && !node.value) return context.valueOf(node.name);
  if (node.kind === 'call' && node.name === 'LAST_INSERT_ID' && node.args.length === 0)
    return context.valueOf('LAST_INSERT_ID()');
  const qualified = (node.kind === 'table' || node.kind === 'column') && node.database !== undefined;
  return qualified && sameName(node.database, context.database) ? { ...node, database: undefined } : undefined;
}
