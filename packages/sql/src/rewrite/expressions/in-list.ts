import type { Binding, ScalarKind } from '../../compile/compiled-statement.js';
import type { Expression, InList } from '../../syntax/index.js';
import { inOneCharset } from '../../types/bytes-as-text.js';
import { parameterType } from '../../types/types.js';
import { INTEGER, isNumeric, TEXT, type ValueType } from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';
import { align } from '../values/align.js';
import { testKey } from '../values/keys.js';
import { parameter, type Value } from '../values/value.js';
import { compareNodes } from './comparison.js';
import { chain, negate } from './logic.js';

const MEMBER_KINDS: readonly ScalarKind[] = ['null', 'integer', 'double', 'text', 'binary', 'datetime'];

/** Members that compare with the operand in the same way share one list. */
export function rewriteInList(rewriter: Rewriter, node: InList): string {
  const terms =
    node.operand.kind === 'row'
      ? node.list.map((row) => compareNodes(rewriter, '=', node.operand, row))
      : scalarTerms(rewriter, node);
  return negate(terms.length === 1 ? terms[0]! : `(${chain(terms, 'OR')})`, node.negated);
}

function scalarTerms(rewriter: Rewriter, node: InList): string[] {
  const given = rewriter.expression(node.operand);
  // Unlike `=`, IN compares JSON with its quotes.
  const operand = given.type.json && node.list.length > 1 ? { ...given, type: { ...given.type, json: false } } : given;
  const lists = new Map<string, string[]>();
  const terms: string[] = [];
  const isText = operand.type.kind === 'text';
  for (const member of isText ? inOneCharset(rewriter.types, [node.operand, ...node.list]).slice(1) : node.list) {
    const arrays = arraysOf(rewriter, member, operand);
    if (arrays) {
      terms.push(...arrays.map((array) => inArray(rewriter, operand, array)));
      continue;
    }
    const [key, candidate] = align(rewriter, '=', operand, rewriter.expression(member));
    const list = lists.get(key);
    if (list) list.push(candidate);
    else lists.set(key, [candidate]);
  }
  for (const [key, list] of lists)
    terms.push(testKey(rewriter, operand, key, (sql) => `${sql} IN (${list.join(', ')})`));
  return terms;
}

/** An array is bound as one value, so the SQL does not depend on its length. A mixed one is split by kind. */
function arraysOf(rewriter: Rewriter, member: Expression, operand: Value): Value[] | undefined {
  const kind = member.kind === 'parameter' ? rewriter.kinds[member.index] : undefined;
  if (member.kind !== 'parameter' || !kind?.endsWith('[]')) return undefined;
  const binding: Binding = { parameter: member.index, list: true };
  const typeOf = (memberKind: string): ValueType => {
    const type = parameterType(memberKind);
    return type.kind !== 'null' ? type : isNumeric(operand.type) ? INTEGER : TEXT;
  };
  if (kind !== 'mixed[]') return [parameter(rewriter, binding, typeOf(kind))];
  return MEMBER_KINDS.map((only) => parameter(rewriter, { ...binding, only }, typeOf(only)));
}

function inArray(rewriter: Rewriter, operand: Value, array: Value): string {
  const [key, list] = align(rewriter, '=', operand, array);
  return rewriter.choose({
    sqlite: () => inJsonArray(rewriter, operand, array, key, list),
    postgres: () => `${key} = ANY (${list})`,
  });
}

/** SQLite is given an array as JSON text, with bytes in hexadecimal. */
function inJsonArray(rewriter: Rewriter, operand: Value, array: Value, key: string, list: string): string {
  const isBinary =
    [operand, array].some(({ type }) => type.kind === 'binary') &&
    [operand, array].every(({ type }) => type.kind === 'binary' || type.kind === 'text');
  return testKey(
    rewriter,
    operand,
    key,
    (sql) => `${sql} IN (SELECT ${isBinary ? 'unhex(value)' : 'value'} FROM json_each(${list}))`,
  );
}
