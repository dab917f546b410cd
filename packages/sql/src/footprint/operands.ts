import { isAscii } from '../collation/character-map.js';
import type { Column } from '../schema/schema.js';
import type { Expression } from '../syntax/index.js';
import type { Operand } from './footprint.js';

const PLAIN_INTEGER = /^(tiny|small|medium|big)?int\b/;

/** `undefined` for anything that the engine has to compute or convert first. */
export function operandOf(node: Expression): Operand | undefined {
  if (node.kind === 'parameter') return { parameter: node.index };
  if (node.kind === 'unary' && node.operator === '-' && node.operand.kind === 'literal')
    return node.operand.type === 'integer' ? { literal: -Number(node.operand.value) } : undefined;
  if (node.kind !== 'literal') return undefined;
  if (node.type === 'null') return { literal: null };
  if (node.type === 'integer') return { literal: Number(node.value) };
  // The tree does not keep an introducer such as `_latin1`, which changes what other characters mean.
  return node.type === 'text' && isAscii(node.value) ? { literal: node.value } : undefined;
}

/** Whether it holds whole numbers as they are given. YEAR, BIT and PostgreSQL's boolean do not. */
export function isPlainInteger({ type, mysqlType }: Column): boolean {
  return type.kind === 'integer' && PLAIN_INTEGER.test(mysqlType);
}

/** Whether `a = b AND b = value` means that `a = value`. Across types or collations it may not. */
export function comparesAlike(a: Column, b: Column): boolean {
  if (isPlainInteger(a) && isPlainInteger(b)) return true;
  const describe = ({ mysqlType, nativeType, collation, type }: Column) =>
    [mysqlType, nativeType, collation, JSON.stringify(type)].join().replace(/char(acter varying)?\(\d+\)/g, 'char');
  return describe(a) === describe(b);
}
