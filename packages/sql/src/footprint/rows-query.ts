import { compileData } from '../compile/compile.js';
import type { CompiledStatement, ParameterKind } from '../compile/compiled-statement.js';
import type { CompileOptions } from '../compile/options.js';
import { isRepeatable, survey } from '../compile/survey.js';
import type { DataStatement, Select } from '../syntax/index.js';
import { contains, isQuery, type Node } from '../syntax/walk.js';

/** They report on the statement before, which would then be our SELECT. */
const ABOUT_LAST_STATEMENT = new Set(['ROW_COUNT', 'FOUND_ROWS']);

/**
 * A SELECT of the rows that an UPDATE or DELETE will write, at most `limit` of them. `undefined` unless a row's own
 * values decide that: only then do rows that the SELECT has locked still match when the write runs.
 */
export function selectWrittenRows(write: DataStatement, columns: readonly string[], limit: number): Select | undefined {
  if (write.kind !== 'update' && write.kind !== 'delete') return undefined;
  const { from, where } = write;
  if (from.kind !== 'table' || !where || write.with || write.limit || write.ignore) return undefined;
  const seesOurSelect = (node: Node) =>
    node.kind === 'variable' || (node.kind === 'call' && ABOUT_LAST_STATEMENT.has(node.name));
  if (contains(where, isQuery, true) || contains(write, seesOurSelect, true)) return undefined;
  const select: Select = {
    kind: 'select',
    distinct: false,
    items: columns.map((name) => ({ kind: 'item', expression: { kind: 'column', name }, name, aliased: false })),
    from,
    where,
    limit: { count: { kind: 'literal', type: 'integer', value: String(limit) } },
  };
  return isRepeatable(survey(select)) ? select : undefined;
}

/** Compiles a query that was made from parts of a mapped statement, and takes that statement's values. */
export function compileDerived(
  query: Select,
  parameterKinds: readonly (ParameterKind | undefined)[],
  options: CompileOptions,
): CompiledStatement {
  const names = parameterKinds.map(() => undefined);
  return compileData(query, names, { ...options, mapping: undefined, parameterKinds });
}
