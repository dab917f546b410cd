import type { Call, Case, Expression } from '../syntax/index.js';
import type { Types } from './types.js';

// Binary constants, such as 0x20 or CHAR(10), take the character set and collation of a column that they are used with.

const SPELLS_BYTES = new Set(['CHAR', 'UNHEX', 'FROM_BASE64']);

const SEARCHES = 'FIELD FIND_IN_SET INSTR LOCATE POSITION STRCMP';
const TRANSFORMS =
  'COALESCE CONCAT CONCAT_WS GREATEST IFNULL INSERT LCASE LEAST LEFT LOWER LPAD LTRIM MID NULLIF NVL REPEAT REPLACE ' +
  'REVERSE RIGHT RPAD RTRIM SUBSTR SUBSTRING SUBSTRING_INDEX TRIM UCASE UPPER';

/** The functions whose strings share one character set, and where among the arguments those start. */
const FIRST_STRING = new Map([
  ...`${SEARCHES} ${TRANSFORMS}`.split(' ').map((name) => [name, 0] as const),
  ...['IF', 'NVL2', 'ELT'].map((name) => [name, 1] as const),
]);

export function argumentsOf(types: Types, { name, args }: Call): readonly Expression[] {
  const first = args.length > 1 ? FIRST_STRING.get(name) : undefined;
  if (first === undefined) return args;
  return first === 0 ? inOneCharset(types, args) : [args[0]!, ...inOneCharset(types, args.slice(1))];
}

/** The results of the branches, and then that of ELSE. */
export function resultsOf(types: Types, { branches, otherwise }: Case): readonly Expression[] {
  const results = branches.map(({ result }) => result);
  return inOneCharset(types, otherwise ? [...results, otherwise] : results);
}

/** Returns `nodes`, with binary constants converted to text if another of them has its own character set. */
export function inOneCharset(types: Types, nodes: readonly Expression[]): readonly Expression[] {
  if (!nodes.some((node) => givesWay(types, node)) || !nodes.some((node) => hasOwnCharset(types, node))) return nodes;
  return nodes.map((operand) => (givesWay(types, operand) ? { kind: 'cast', operand, target: 'CHAR' } : operand));
}

function givesWay(types: Types, node: Expression): boolean {
  if (node.kind === 'literal') return node.type === 'binary';
  if (node.kind !== 'call' || types.of(node).kind !== 'binary') return false;
  return (
    SPELLS_BYTES.has(node.name) ||
    node.args.every((argument) => types.of(argument).kind !== 'binary' || givesWay(types, argument))
  );
}

/**
 * Whether this is text from a column or a cast. A text literal does not impose its character set on binary constants.
 */
function hasOwnCharset(types: Types, node: Expression): boolean {
  if (types.of(node).kind !== 'text') return false;
  if (node.kind === 'case') return resultsOf(types, node).some((result) => hasOwnCharset(types, result));
  if (node.kind !== 'call') return node.kind !== 'literal' && node.kind !== 'parameter' && node.kind !== 'keyword';
  const first = node.over ? 0 : FIRST_STRING.get(node.name);
  return first !== undefined && node.args.slice(first).some((argument) => hasOwnCharset(types, argument));
}
