import type { Translation } from '../../dialects/dialect.js';
import type { WriteScope } from '../../scopes/resolve-write.js';
import { sameName, type Source } from '../../scopes/scope.js';
import type { Update } from '../../syntax/index.js';
import { contains } from '../../syntax/walk.js';
import { withClause } from '../queries/query.js';
import { rewriteTables, tableName } from '../queries/tables.js';
import { quoteName, type Rewriter } from '../rewriter.js';
import { type Change, changesOf, setClause, withTimestamps } from './assignments.js';
import { identityOf, identitySql, isHandedRow, selectChosen, whereClause } from './row-selection.js';
import { handedBack, handedOut, planned, step } from './steps.js';

export function rewriteUpdate(rewriter: Rewriter, node: Update, { sources }: WriteScope): Translation {
  const changes = withTimestamps(rewriter, changesOf(rewriter, node.assignments, sources, node.ignore));
  const targets = [...new Set(changes.map(({ source }) => source))];
  const changesUniqueKey = changes.some(({ source, name }) =>
    source.table?.keys.some((key) => key.kind !== 'index' && key.columns.some((column) => sameName(column, name))),
  );
  if (node.ignore && !rewriter.isSqlite && (changesUniqueKey || !rewriter.schema)) {
    rewriter.refuse(
      'UPDATE IGNORE of a column in a unique key',
      'Leave out the rows that would collide, with NOT EXISTS.',
    );
  }
  const head = withClause(rewriter, node.with);
  const verb = node.ignore && rewriter.isSqlite ? 'UPDATE OR IGNORE' : 'UPDATE';
  // With a unique key, the order of the rows decides whether the update succeeds.
  if (targets.length > 1 || (node.orderBy && changesUniqueKey))
    return rowByRow(rewriter, node, changes, targets, head, verb);
  const target = targets[0]!;
  const readsItself =
    rewriter.isSqlite &&
    node.assignments.some(({ value }) =>
      contains(value, (child) => child.kind === 'table' && sameName(child.name, target.realName), true),
    );
  if (node.from.kind === 'table' && !node.limit && !readsItself) {
    return rewriter.bindings.command(
      `${head}${verb} ${rewriteTables(rewriter, node.from)}${setClause(rewriter, changes)}${whereClause(rewriter, node)}`,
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
    `${head}${verb} ${tableName(target)} AS "_target"${setClause(rewriter, chosen)}${from}`,
  );
}

/** Reads the rows with their new values first. A row that the join gives twice is updated once, as in MySQL. */
function rowByRow(
  rewriter: Rewriter,
  node: Update,
  changes: readonly Change[],
  targets: readonly Source[],
  head: string,
  verb: string,
): Translation {
  const list: string[] = [];
  const each = targets.map((target) => {
    const [identityAt, identity] = [list.length, identitySql(rewriter, target)];
    list.push(...identity.map((sql) => handedOut(rewriter, { sql })));
    const own = changes
      .filter(({ source }) => source === target)
      .map((change) => ({
        ...change,
        value: handedBack(rewriter, list.push(handedOut(rewriter, change.value)) - 1, change.value.type),
      }));
    const sql = `${verb} ${tableName(target)}${setClause(rewriter, own)} WHERE ${isHandedRow(rewriter, target, identityAt)}`;
    return step(rewriter, sql, {
      weight: 1,
      oncePer: identity.map((_, at) => rewriter.bindings.parameterCount + identityAt + at),
    });
  });
  return planned([step(rewriter, head + selectChosen(rewriter, node, list, targets), { returns: 'input', each })]);
}
