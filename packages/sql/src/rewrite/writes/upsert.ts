import type { Step } from '../../compile/compiled-statement.js';
import type { Translation } from '../../dialects/dialect.js';
import { quoteName } from '../../fragments/quote-name.js';
import { findColumn } from '../../schema/lookup.js';
import type { Column } from '../../schema/schema.js';
import { unknownColumn } from '../../scopes/resolve-names.js';
import type { WriteScope } from '../../scopes/resolve-write.js';
import type { ResolvedColumn } from '../../scopes/scope.js';
import type { Assignment, ColumnReference, Insert } from '../../syntax/index.js';
import { contains } from '../../syntax/walk.js';
import { NULL, UNKNOWN } from '../../types/value-type.js';
import { defaultOf } from '../expressions/column.js';
import { tableName } from '../queries/table-name.js';
import type { Rewriter } from '../rewriter.js';
import { isSameColumn } from '../values/keys.js';
import { constant, type Value } from '../values/value.js';
import { changesOf, changesRow, setClause, withTimestamps } from './assignments.js';
import { conflicts, firstConflict } from './conflict.js';
import { insertRows, type InsertRows, type Target } from './insert-rows.js';
import { insertStep } from './insert-step.js';
import { inputColumn, inputValue, returningList, step, translationOf } from './steps.js';

const IGNORING = ' ON CONFLICT DO NOTHING';

/**
 * REPLACE and ON DUPLICATE KEY UPDATE, one row at a time. The engines' own upserts take one key only, reject a key that
 * comes twice, or cannot tell what they did; this gives MariaDB's rows, and its `affectedRows`.
 */
export function rewriteUpsert(rewriter: Rewriter, node: Insert, scope: WriteScope): Translation {
  const carried = selectedColumns(rewriter, node);
  const given = insertRows(rewriter, node, scope.sources[0]!, carried);
  const targets = given.targets!;
  if (given.rows.length === 1 && !given.from)
    return translationOf(rowSteps(rewriter, node, scope, targets, given.rows[0]!));
  const extras = carried.map((column, at): Value => ({
    sql: `"_new"."_extra${at + 1}"`,
    type: rewriter.types.value(column),
  }));
  const types = [...targets.map(({ column }) => column!.type), ...extras.map(({ type }) => type)];
  const row = types.map((type, at) => inputValue(rewriter, at, type));
  const substitute = (resolved: ResolvedColumn): Value | undefined => {
    const at = carried.findIndex((column) => isSameColumn(rewriter.scopes.columns.get(column), resolved));
    return at < 0 ? undefined : row[targets.length + at];
  };
  const idAt = targets.findIndex(({ column }) => column!.autoIncrement);
  const generated = [idAt < 0 || rewriter.bindings.parameterCount + idAt];
  const each = rewriter.within({ substitute }, () =>
    rowSteps(rewriter, node, scope, targets, row.slice(0, targets.length), generated),
  );
  return translationOf([step(rewriter, inputQuery(rewriter, given, extras), { returns: 'input', each })]);
}

function inputQuery(rewriter: Rewriter, { rows, from }: InsertRows, extras: readonly Value[]): string {
  const lists = rows.map((row) => [...row, ...extras].map((value) => inputColumn(rewriter, value)).join(', '));
  return from ? `SELECT ${lists[0]!} FROM ${from}` : `VALUES (${lists.join('), (')})`;
}

/** The columns of the SELECT's tables that the update reads. */
function selectedColumns(rewriter: Rewriter, { onDuplicate = [], query }: Insert): ColumnReference[] {
  const columns: ColumnReference[] = [];
  for (const { value } of query ? onDuplicate : []) {
    contains(
      value,
      (node) =>
        node.kind === 'column' && rewriter.scopes.columns.get(node)?.source.owner === query && columns.push(node) < 0,
      true,
    );
  }
  return columns;
}

function rowSteps(
  rewriter: Rewriter,
  node: Insert,
  scope: WriteScope,
  targets: readonly Target[],
  row: readonly Value[],
  generated?: Step['generated'],
): Step[] {
  const source = scope.sources[0]!;
  const table = tableName(source);
  const valueOf = (column: Column): Value =>
    row[targets.findIndex((target) => target.column === column)] ??
    (column.autoIncrement ? constant(rewriter, null, NULL) : defaultOf(rewriter, column));
  const insert = (conflict: string): Step => insertStep(rewriter, scope, { targets, rows: [row] }, conflict, generated);
  const terms = conflicts(rewriter, source, valueOf);
  if (terms.length === 0) return [insert('')];
  if (!node.onDuplicate) {
    const remove = step(rewriter, `DELETE FROM ${table} WHERE ${terms.join(' OR ')}`, { weight: 1 });
    // Another connection may insert the key between the two commands.
    return rewriter.engine.traits.concurrentWriters
      ? [remove, { ...insert(IGNORING), otherwise: [remove, insert('')] }]
      : [remove, insert('')];
  }
  const columnNamed = (name: string): Column => {
    const column = findColumn(source.table, name);
    if (!column)
      throw unknownColumn(
        { name },
        source.table!.columns.map((other) => other.name),
      );
    return column;
  };
  rewriter.types.inserted = (name) => columnNamed(name).type;
  const inserted = (name: string): Value => rewriter.convert(valueOf(columnNamed(name)), columnNamed(name).type);
  const changes = rewriter.within({ inserted }, () =>
    changesOf(rewriter, node.onDuplicate!.map(withoutInsertId), [source], node.ignore),
  );
  const where = ` WHERE ${firstConflict(source, terms)}`;
  const id = source.table!.columns.find((column) => column.autoIncrement);
  const results = returningList(rewriter, scope.returning);
  const returning = id ? [...results, quoteName(id.name)] : results;
  const returns = scope.returning ? 'result' : 'ids';
  const reportsId = node.onDuplicate.some((assignment) => withoutInsertId(assignment) !== assignment);
  // The fallback insert succeeds if the row was deleted meanwhile, and fails if the conflict is on a key that the
  // schema lacks.
  const unchanged = step(rewriter, `SELECT ${returning.join(', ') || '1'} FROM ${table}${where}`, {
    weight: 1,
    returns,
    generated: id && reportsId ? [false] : undefined,
    otherwise: [insert('')],
  });
  const update = `UPDATE ${table}${setClause(rewriter, withTimestamps(rewriter, changes))}${where} AND ${changesRow(rewriter, changes)}`;
  const changed = step(rewriter, `${update} RETURNING ${returning.join(', ') || '1'}`, {
    weight: 2,
    returns,
    generated: id && [false],
    otherwise: [unchanged],
  });
  return [{ ...insert(IGNORING), otherwise: [changed] }];
}

/** `id = LAST_INSERT_ID(id)` only asks for the id of the conflicting row, which the plan reports anyway. */
function withoutInsertId(assignment: Assignment): Assignment {
  const { column, value } = assignment;
  const argument = value.kind === 'call' && value.name === 'LAST_INSERT_ID' ? value.args[0] : undefined;
  return argument?.kind === 'column' && argument.name === column.name ? { column, value: argument } : assignment;
}

export function upsertWithoutSchema(rewriter: Rewriter, node: Insert, scope: WriteScope): Translation {
  const construct = `${node.replace ? 'REPLACE' : 'ON DUPLICATE KEY UPDATE'} without the table's keys`;
  return rewriter.choose({
    sqlite: () => sqliteUpsert(rewriter, node, scope),
    postgres: () => rewriter.refuse(construct, 'Run it through a database, which knows them.'),
  });
}

/** SQLite's own upserts need no knowledge of the keys. */
function sqliteUpsert(rewriter: Rewriter, node: Insert, scope: WriteScope): Translation {
  const inserted = (name: string): Value => ({ sql: `excluded.${quoteName(name)}`, type: UNKNOWN });
  const changes = rewriter.within({ inserted }, () =>
    changesOf(rewriter, node.onDuplicate ?? [], scope.sources, false),
  );
  const conflict = node.replace ? '' : ` ON CONFLICT DO UPDATE${setClause(rewriter, changes)}`;
  const rows = insertRows(rewriter, node, scope.sources[0]!);
  const verb = node.replace ? 'INSERT OR REPLACE' : 'INSERT';
  return translationOf([insertStep(rewriter, scope, rows, conflict, undefined, verb)]);
}
