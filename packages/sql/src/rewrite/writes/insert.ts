import type { Translation } from '../../dialects/dialect.js';
import type { WriteScope } from '../../scopes/resolve-write.js';
import type { Insert } from '../../syntax/index.js';
import type { Rewriter } from '../rewriter.js';
import { insertRows } from './insert-rows.js';
import { insertStep } from './insert-step.js';
import { translationOf } from './steps.js';
import { rewriteUpsert, upsertWithoutSchema } from './upsert.js';

export function rewriteInsert(rewriter: Rewriter, node: Insert, scope: WriteScope): Translation {
  const source = scope.sources[0]!;
  if (node.replace || node.onDuplicate)
    return (source.table ? rewriteUpsert : upsertWithoutSchema)(rewriter, node, scope);
  return translationOf([
    insertStep(rewriter, scope, insertRows(rewriter, node, source), node.ignore ? ' ON CONFLICT DO NOTHING' : ''),
  ]);
}
