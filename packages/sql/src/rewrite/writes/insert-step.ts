import type { Step } from '../../compile/compiled-statement.js';
import { quoteName } from '../../fragments/quote-name.js';
import type { Column } from '../../schema/schema.js';
import type { WriteScope } from '../../scopes/resolve-write.js';
import { tableName } from '../queries/table-name.js';
import type { Rewriter } from '../rewriter.js';
import { type InsertRows, isGenerated, withNextId } from './insert-rows.js';
import { returningList, step } from './steps.js';
import { toNative } from './store.js';

/** `generated` replaces the `Step.generated` that would be derived from the rows. */
export function insertStep(
  rewriter: Rewriter,
  scope: WriteScope,
  given: InsertRows,
  conflict: string,
  generated?: Step['generated'],
  verb = 'INSERT',
): Step {
  const source = scope.sources[0]!;
  const { targets, rows, from } = given;
  const id = source.table?.columns.find((column) => column.autoIncrement);
  const idAt = id ? targets!.findIndex(({ column }) => column === id) : -1;
  const lists = rows.map((row) =>
    row
      .map((value, at) =>
        toNative(rewriter, at === idAt ? withNextId(rewriter, value, id!) : value, targets?.[at]?.column),
      )
      .join(', '),
  );
  let sql = `${verb} INTO ${tableName(source)}`;
  if (targets) sql += ` (${targets.map(({ name }) => quoteName(name)).join(', ')})`;
  if (idAt >= 0) sql += rewriter.engine.clauses.explicitIds;
  // Without a WHERE, SQLite would read ON CONFLICT as a join's condition.
  if (from) sql += ` SELECT ${lists[0]!} FROM ${from}${conflict && ' WHERE TRUE'}`;
  else sql += rows[0]!.length === 0 ? ' DEFAULT VALUES' : ` VALUES (${lists.join('), (')})`;
  sql += conflict;
  const rules = generated ?? rows.map((row) => isGenerated(rewriter, row[idAt]));
  const returning = returningList(rewriter, scope.returning);
  if (id?.sequence !== undefined && rules.some((rule) => rule !== true)) returning.push(advanceSequence(rewriter, id));
  if (id) returning.push(quoteName(id.name));
  if (returning.length === 0) return step(rewriter, sql, { weight: 1 });
  const returns = scope.returning ? 'result' : 'ids';
  const compact = rules.every((rule) => rule === rules[0]) ? rules.slice(0, 1) : rules;
  return step(rewriter, `${sql} RETURNING ${returning.join(', ')}`, { weight: 1, returns, generated: id && compact });
}

/** After an explicit id, MySQL goes on counting from there. A PostgreSQL sequence has to be moved. */
function advanceSequence(rewriter: Rewriter, { name, sequence }: Column): string {
  const [id, literal] = [quoteName(name), rewriter.quote(sequence!)];
  const last = `COALESCE(pg_sequence_last_value(${literal}), (SELECT last_value - 1 FROM ${sequence!}))`;
  return `CASE WHEN ${id} > ${last} THEN setval(${literal}, ${id}::bigint) END`;
}
