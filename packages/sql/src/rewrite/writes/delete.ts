import { UnstaleError } from '@unstale/core';
import type { Translation } from '../../dialects/dialect.js';
import { quoteName } from '../../fragments/quote-name.js';
import type { WriteScope } from '../../scopes/resolve-write.js';
import { sameName, type Source } from '../../scopes/scope.js';
import type { Delete } from '../../syntax/index.js';
import { withClause } from '../queries/query.js';
import { tableName } from '../queries/table-name.js';
import { rewriteTables } from '../queries/tables.js';
import type { Rewriter } from '../rewriter.js';
import { identityOf, identitySql, isInputRow, selectChosen, whereClause } from './row-selection.js';
import { inputColumn, returningList, step, translationOf } from './steps.js';

export function rewriteDelete(rewriter: Rewriter, node: Delete, { sources, returning }: WriteScope): Translation {
  const targets = node.targets?.map((name) => targetNamed(sources, name)) ?? sources;
  const head = withClause(rewriter, node.with);
  if (targets.length > 1) {
    // The join must be read before any of its tables loses a row.
    const list: string[] = [];
    const each = targets.map((target) => {
      const where = isInputRow(rewriter, target, list.length);
      list.push(...identitySql(rewriter, target).map((sql) => inputColumn(rewriter, { sql })));
      return step(rewriter, `DELETE FROM ${tableName(target)} WHERE ${where}`, { weight: 1 });
    });
    return translationOf([
      step(rewriter, head + selectChosen(rewriter, node, list, targets), { returns: 'input', each }),
    ]);
  }
  const target = targets[0]!;
  const identity = identityOf(rewriter, target).map(({ name }) => quoteName(name));
  const rows =
    node.from.kind === 'table' && !node.limit
      ? rewriteTables(rewriter, node.from) + whereClause(rewriter, node)
      : `${tableName(target)} WHERE (${identity.join(', ')}) IN (${selectChosen(rewriter, node, identitySql(rewriter, target), targets)})`;
  const ending = returning ? ` RETURNING ${returningList(rewriter, returning).join(', ')}` : '';
  return translationOf([
    step(rewriter, `${head}DELETE FROM ${rows}${ending}`, { weight: 1, returns: returning && 'result' }),
  ]);
}

function targetNamed(sources: readonly Source[], name: string): Source {
  const source = sources.find((other) => sameName(other.name, name));
  if (source) return source;
  throw new UnstaleError(
    'SQL_UNKNOWN_TABLE',
    `Unknown table ${name}: DELETE can only name the tables of its FROM, by their aliases.`,
  );
}
