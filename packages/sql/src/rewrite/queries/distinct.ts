import { quoteName } from '../../fragments/quote-name.js';
import type { Output } from '../../scopes/scope.js';
import type { Ordering } from '../../syntax/index.js';
import type { ValueType } from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';
import { equalityKey } from '../values/keys.js';
import { limitClause, sortKeys } from './ordering.js';
import { columnNames, inResult, selectBody, type Selection } from './select-body.js';

/**
 * Adds columns to the rows of `sql`: `_position` numbers all rows, `_repeat` numbers the rows that MySQL finds equal,
 * and `_matches` sums the column `counted` over those. Keeping `_repeat = 1` keeps the first of them, as MySQL does.
 */
export function numberRepeats(
  rewriter: Rewriter,
  sql: string,
  outputs: readonly Output[],
  types: readonly ValueType[],
  counted?: string,
): string {
  const keys = outputs
    .map(({ sqlName }, at) => equalityKey(rewriter, { sql: quoteName(sqlName), type: types[at]! }))
    .join(', ');
  const positions = `SELECT *, row_number() OVER () AS "_position" FROM (${sql}) AS "_given"`;
  const repeat = `row_number() OVER (PARTITION BY ${keys} ORDER BY ${counted ? `${counted}, ` : ''}"_position") AS "_repeat"`;
  const matches = counted ? `, sum(${counted}) OVER (PARTITION BY ${keys}) AS "_matches"` : '';
  return `(SELECT *, ${repeat}${matches} FROM (${positions}) AS "_positioned") AS "_numbered"`;
}

/** DISTINCT over the result of grouping or of window functions. */
export function selectDistinct(
  rewriter: Rewriter,
  selection: Selection,
  orderBy: readonly Ordering[] | undefined,
): string {
  const { node, shape, options } = selection;
  const keys = inResult(rewriter, selection.grouping, () => sortKeys(rewriter, orderBy));
  const body = selectBody(
    rewriter,
    selection,
    keys.map(({ sql }, at) => `${sql} AS "_order${at}"`),
  );
  const rows = numberRepeats(rewriter, body, shape.outputs, options.types ?? rewriter.types.outputs(node));
  const order = [...keys.map(({ direction }, at) => `"_order${at}"${direction}`), '"_position"'];
  return `SELECT ${columnNames(selection)} FROM ${rows} WHERE "_repeat" = 1 ORDER BY ${order.join(', ')}${limitClause(rewriter, node.limit)}`;
}
