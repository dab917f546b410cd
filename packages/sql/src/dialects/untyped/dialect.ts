import type { DataStatement } from '../../syntax/index.js';
import { isQuery } from '../../syntax/walk.js';
import { UNKNOWN } from '../../types/value-type.js';
import type { Dialect, TranslationContext } from '../dialect.js';
import type { UntypedPrinter } from './statements.js';

/**
 * A dialect that translates syntax without inferring types, and refuses what would need them. Oracle and SQL Server use
 * it.
 */
export function untypedDialect(
  printerFor: (statement: DataStatement, context: TranslationContext) => UntypedPrinter,
): Dialect {
  return {
    translate: (statement, context) => ({
      ...context.bindings.command(printerFor(statement, context).statement(statement)),
      columns: resultNames(statement)?.map((name) => ({ name, type: UNKNOWN })),
    }),
  };
}

export function resultNames(node: DataStatement): string[] | undefined {
  if (!isQuery(node)) return undefined;
  if (node.kind === 'compound') return resultNames(node.first);
  return node.items.every((item) => item.kind === 'item') ? node.items.map(({ name }) => name) : undefined;
}
