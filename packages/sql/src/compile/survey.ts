import { findFunction } from '../functions/index.js';
import type { DataStatement, TableReference } from '../syntax/index.js';
import { forEachChild, type Node } from '../syntax/walk.js';

/** Facts about a statement, collected in one walk over its tree. They need no schema. */
export interface Survey {
  /** CTEs are not among them. */
  readonly tables: TableReference[];
  /** The parameters that are used somewhere other than as a member of `IN (…)`. */
  readonly scalarParameters: Set<number>;
  /** It uses a variable, or a function such as NOW or RAND whose result can change between calls. */
  volatile: boolean;
  /** It has a FOR UPDATE or LOCK IN SHARE MODE. */
  locking: boolean;
  /** It has a literal, a cast or a call whose value may be a TIME. */
  makesTime: boolean;
  /** It calls a function that may be the user's own, and so may write anything. */
  callsUnknownFunction: boolean;
}

/** The functions that may return a TIME, other than the volatile ones. */
const TIME_FUNCTIONS = new Set(['TIME', 'MAKETIME', 'SEC_TO_TIME', 'TIMEDIFF', 'ADDTIME', 'SUBTIME', 'STR_TO_DATE']);

/** Whether nothing that the survey found can make the result change while the tables stay the same. */
export function isRepeatable({ volatile, locking, callsUnknownFunction }: Survey): boolean {
  return !volatile && !locking && !callsUnknownFunction;
}

export function survey(statement: DataStatement): Survey {
  const found: Survey = {
    tables: [],
    scalarParameters: new Set(),
    volatile: false,
    locking: false,
    makesTime: false,
    callsUnknownFunction: false,
  };
  const commonTables: string[] = [];

  function visit(node: Node): void {
    switch (node.kind) {
      case 'table':
        if (node.database !== undefined || !commonTables.includes(node.name.toLowerCase())) found.tables.push(node);
        return;
      case 'parameter':
        return void found.scalarParameters.add(node.index);
      case 'in':
        for (const member of [node.operand, ...node.list.filter(({ kind }) => kind !== 'parameter')]) visit(member);
        return;
      case 'literal':
        found.makesTime ||= node.type === 'time';
        return;
      case 'cast':
        found.makesTime ||= node.target === 'TIME';
        break;
      case 'variable':
        found.volatile = true;
        break;
      case 'call': {
        const definition = findFunction(node.name);
        if (!definition && !node.over) found.callsUnknownFunction = true;
        found.makesTime ||= TIME_FUNCTIONS.has(node.name);
        const volatile = definition?.volatile;
        found.volatile ||= typeof volatile === 'function' ? volatile(node.args.length) : volatile === true;
        break;
      }
      case 'select':
      case 'compound':
      case 'update':
      case 'delete':
        if ('lock' in node && node.lock) found.locking = true;
        if (node.kind === 'select' && node.modifiers?.includes('SQL_CALC_FOUND_ROWS')) found.volatile = true;
        if (node.with) return visitWith(node, node.with);
    }
    forEachChild(node, visit);
  }

  function visitWith(node: Node, { recursive, tables }: NonNullable<Extract<Node, { kind: 'select' }>['with']>): void {
    const outside = commonTables.length;
    for (const { name, query } of tables) {
      if (recursive) commonTables.push(name.toLowerCase());
      visit(query);
      commonTables.push(name.toLowerCase());
    }
    forEachChild({ ...node, with: undefined } as Node, visit);
    commonTables.length = outside;
  }

  visit(statement);
  return found;
}
