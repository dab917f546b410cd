import { Bindings } from '../compile/bindings.js';
import type { ResultColumn } from '../compile/compiled-statement.js';
import type { EngineName, PerEngine } from '../dialects/by-engine.js';
import type { Dialect, Translation } from '../dialects/dialect.js';
import type { Schema, Table } from '../schema/schema.js';
import { resolveNames } from '../scopes/resolve-names.js';
import { OUTERMOST, resolveQuery } from '../scopes/resolve-query.js';
import { columnsOf, tableColumns } from '../scopes/resolve-tables.js';
import { resolveWrite } from '../scopes/resolve-write.js';
import type { QueryShape, Source } from '../scopes/scope.js';
import type { Expression, Query, Write } from '../syntax/index.js';
import { isQuery } from '../syntax/walk.js';
import { BINARY, isTrimmed, type ValueType } from '../types/value-type.js';
import type { Engine } from './engines/engine.js';
import { postgres } from './engines/postgres.js';
import { sqlite } from './engines/sqlite.js';
import { condition } from './expressions/condition.js';
import { rewriteAs } from './expressions/operands.js';
import type { QueryOptions } from './queries/query.js';
import { bitBytes } from './queries/result-value.js';
import { Rewriter } from './rewriter.js';
import { rewriteDelete } from './writes/delete.js';
import { rewriteInsert } from './writes/insert.js';
import { rewriteUpdate } from './writes/update.js';

const ENGINES: PerEngine<Engine> = { sqlite, postgres };

/** Resolves the statement's names, infers its types, and writes SQL that has MySQL's meaning on the engine. */
export function typedDialect(engine: EngineName): Dialect {
  return {
    translate(statement, context) {
      const rewriter = new Rewriter(ENGINES[engine], context);
      const translation = isQuery(statement)
        ? queryTranslation(rewriter, statement, { outermost: true })
        : writeTranslation(rewriter, statement);
      return rewriter.unusedIndexes.size > 0
        ? { ...translation, unusedIndexes: [...rewriter.unusedIndexes] }
        : translation;
    },
  };
}

function queryTranslation(rewriter: Rewriter, query: Query, options: QueryOptions): Translation {
  resolveQuery(rewriter.scopes, query, OUTERMOST);
  const { sql, bindings } = rewriter.bindings.command(rewriter.query(query, options));
  return {
    sql,
    bindings,
    readsClock: rewriter.readsClock,
    columns: resultColumns(rewriter, rewriter.scopes.shapes.get(query), options.outermost === true),
  };
}

function writeTranslation(rewriter: Rewriter, write: Write): Translation {
  const scope = resolveWrite(rewriter.scopes, write);
  if (write.kind === 'update') return rewriteUpdate(rewriter, write, scope);
  const translation =
    write.kind === 'insert' ? rewriteInsert(rewriter, write, scope) : rewriteDelete(rewriter, write, scope);
  return { ...translation, columns: resultColumns(rewriter, scope.returning) };
}

function resultColumns(
  rewriter: Rewriter,
  shape: QueryShape | undefined,
  isFinalResult = true,
): ResultColumn[] | undefined {
  return shape?.open === false
    ? shape.outputs.map(({ name, expression }) => ({
        name,
        type: isFinalResult && bitBytes(rewriter, expression) ? BINARY : resultType(rewriter.types.value(expression)),
      }))
    : undefined;
}

/** A type without a scale tells the client to leave the digits as the engine sent them. */
function resultType(type: ValueType): ValueType {
  return isTrimmed(type) ? { kind: type.kind } : type;
}

interface Target {
  readonly dialect: EngineName;
  readonly schema?: Schema;
}

function standalone({ dialect, schema }: Target): Rewriter {
  return new Rewriter(ENGINES[dialect], { schema, kinds: [], bindings: new Bindings(dialect, 0) });
}

/** A query without parameters, as for a view. */
export function translateQuery(query: Query, target: Target): Pick<Translation, 'sql' | 'columns' | 'readsClock'> {
  return queryTranslation(standalone(target), query, { ordered: true });
}

/** An expression without parameters over the columns of one table, as for a default or a CHECK. */
export function translateExpression(
  node: Expression,
  target: Target & { readonly table?: Table; readonly as?: ValueType | 'condition' },
): string {
  const { table, as } = target;
  const rewriter = standalone({ dialect: target.dialect, schema: target.schema ?? (table && { tables: [table] }) });
  // The source has no `table`, so that the expression is not rewritten to use the table's indexes.
  const sources: Source[] = table
    ? [{ name: table.name, realName: table.name, columns: tableColumns(table), owner: node, optional: false }]
    : [];
  resolveNames(rewriter.scopes, node, { sources, visible: sources.flatMap(columnsOf) });
  rewriter.place = { groupings: [], unqualified: true };
  if (as === 'condition') return rewriter.bindings.command(condition(rewriter, node)).sql;
  const sql = as ? rewriteAs(rewriter, node, as) : rewriter.expression(node).sql;
  return rewriter.bindings.command(sql).sql;
}
