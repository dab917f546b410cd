import type { Translation } from '../../dialects/dialect.js';
import { quoteName } from '../../fragments/quote-name.js';
import type { Column } from '../../schema/schema.js';
import { columnsOf } from '../../scopes/resolve-tables.js';
import type { WriteScope } from '../../scopes/resolve-write.js';
import { sameName, type Source } from '../../scopes/scope.js';
import type { Update } from '../../syntax/index.js';
import { contains } from '../../syntax/walk.js';
import { columnValue } from '../expressions/column.js';
import { withClause } from '../queries/query.js';
import { tableName } from '../queries/table-name.js';
import { rewriteTables } from '../queries/tables.js';
import type { Rewriter } from '../rewriter.js';
import type { Value } from '../values/value.js';
import { type Change, changesOf, setClause, withTimestamps } from './assignments.js';
import { conflicts } from './conflict.js';
import { identityOf, identitySql, isInputRow, selectChosen, whereClause } from './row-selection.js';
import { inputColumn, inputValue, step, translationOf } from './steps.js';

export function rewriteUpdate(rewriter: Rewriter, node: Update, { sources }: WriteScope): Translation {
  const changes = withTimestamps(rewriter, changesOf(rewriter, node.assignments, sources, node.ignore));
  const targets = [...new Set(changes.map(({ source }) => source))];
  const changesUniqueKey = changes.some(({ source, name }) =>
    source.table?.keys.some((key) => key.kind !== 'index' && key.columns.some((column) => sameName(column, name))),
  );
  if (node.ignore && !rewriter.schema)
    rewriter.refuse("UPDATE IGNORE without the table's keys", 'Run it through a database, which knows them.');
  const head = withClause(rewriter, node.with);

  // With a unique key, the order of the rows decides whether the update succeeds.
  if (targets.length > 1 || (changesUniqueKey && (node.orderBy ?? node.ignore)))
    return rowByRow(rewriter, node, changes, targets, head);
  const target = targets[0]!;
  const readsItself =
    rewriter.engine.traits.updateSeesOwnChanges &&
    node.assignments.some(({ value }) =>
      contains(value, (child) => child.kind === 'table' && sameName(child.name, target.realName), true),
    );
  if (node.from.kind === 'table' && !node.limit && !readsItself) {
    return rewriter.bindings.command(
      `${head}UPDATE ${rewriteTables(rewriter, node.from)}${setClause(rewriter, changes)}${whereClause(rewriter, node)}`,
    );
  }
  const list = [
    ...identitySql(rewriter, target).map((sql, at) => `${sql} AS "_id${at}"`),
    ...changes.map(({ value }, at) => `${value.sql} AS "_new${at}"`),
  ];
  const chosen = changes.map((change, at) => ({
    ...change,
    value: { sql: `"_chosen"."_new${at}"`, type: change.value.type },
  }));
  const isChosen = identityOf(rewriter, target).map(
    ({ name }, at) => `"_target".${quoteName(name)} = "_chosen"."_id${at}"`,
  );
  const from = ` FROM (${selectChosen(rewriter, node, list, targets)}) AS "_chosen" WHERE ${isChosen.join(' AND ')}`;
  return rewriter.bindings.command(
    `${head}UPDATE ${tableName(target)} AS "_target"${setClause(rewriter, chosen)}${from}`,
  );
}

/** Reads the rows with their new values first. A row that the join gives twice is updated once, as in MySQL. */
function rowByRow(
  rewriter: Rewriter,
  node: Update,
  changes: readonly Change[],
  targets: readonly Source[],
  head: string,
): Translation {
  // A row that IGNORE skips still counts as matched.
  const countsInput = node.ignore && node.from.kind === 'table';
  const list: string[] = [];
  const each = targets.map((target) => {
    const [identityAt, identity] = [list.length, identitySql(rewriter, target)];
    list.push(...identity.map((sql) => inputColumn(rewriter, { sql })));
    const own = changes
      .filter(({ source }) => source === target)
      .map((change) => ({
        ...change,
        value: inputValue(rewriter, list.push(inputColumn(rewriter, change.value)) - 1, change.value.type),
      }));
    const isRow = isInputRow(rewriter, target, identityAt);
    const guard = node.ignore ? conflictsWithNoOtherRow(rewriter, target, own, isRow) : '';
    const sql = `UPDATE ${tableName(target)} AS ${quoteName(target.name)}${setClause(rewriter, own)} WHERE ${isRow}${guard}`;
    return step(rewriter, sql, {
      weight: countsInput ? 0 : 1,
      oncePer: identity.map((_, at) => rewriter.bindings.parameterCount + identityAt + at),
    });
  });
  return translationOf([
    step(rewriter, head + selectChosen(rewriter, node, list, targets), {
      returns: 'input',
      each,
      weight: Number(countsInput),
    }),
  ]);
}

function conflictsWithNoOtherRow(
  rewriter: Rewriter,
  target: Source,
  changes: readonly Change[],
  isRow: string,
): string {
  const valueOf = (column: Column): Value =>
    changes.find((change) => change.column === column)?.value ??
    columnValue(
      rewriter,
      columnsOf(target).find((resolved) => resolved.column.column === column)!,
    );
  const terms = conflicts(rewriter, { ...target, name: '_other' }, valueOf);
  if (terms.length === 0) return '';
  return ` AND NOT EXISTS (SELECT 1 FROM ${tableName(target)} AS "_other" WHERE (${terms.join(' OR ')}) AND NOT (${isRow}))`;
}
