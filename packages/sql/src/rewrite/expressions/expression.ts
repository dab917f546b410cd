import { knownCollation } from '../../collation/collations.js';
import { checkTranslationSize, invalid } from '../../errors.js';
import { Use } from '../../fragments/uses.js';
import type { Expression } from '../../syntax/index.js';
import { NULL, TEXT } from '../../types/value-type.js';
import { groupedValue } from '../queries/grouping.js';
import type { Rewriter } from '../rewriter.js';
import { constant, originOf, truthValue, type Value, withOrigin } from '../values/value.js';
import { rewriteAggregate } from './aggregate.js';
import { rewriteBinary, rewriteUnary } from './arithmetic.js';
import { rewriteCall } from './call.js';
import { rewriteCase } from './case.js';
import { rewriteCast } from './cast.js';
import { rewriteColumn, rewriteDefault } from './column.js';
import { predicate } from './condition.js';
import { rewriteLiteral, rewriteParameter } from './literal.js';
import { rewriteScalarSubquery } from './subquery.js';
import { rewriteWindowFunction } from './window.js';

/** Translates an expression. Unless the result says what it `uses`, it uses all that its operands do. */
export function rewrite(rewriter: Rewriter, node: Expression): Value {
  const siblingUses = rewriter.operandUses;
  rewriter.operandUses = Use.nothing;
  const value = (rewriter.place.groupings.length > 0 && groupedValue(rewriter, node)) || rewriteNode(rewriter, node);
  checkTranslationSize(value.sql);
  const { sql, type, origin, uses = rewriter.operandUses } = value;
  rewriter.operandUses = siblingUses | uses;
  return uses === value.uses ? value : { sql, type, uses, origin };
}

function rewriteNode(rewriter: Rewriter, node: Expression): Value {
  switch (node.kind) {
    case 'column':
      return rewriteColumn(rewriter, node);
    case 'literal':
      return rewriteLiteral(rewriter, node);
    case 'parameter':
      return rewriteParameter(rewriter, node);
    case 'binary':
      return rewriteBinary(rewriter, node);
    case 'unary':
      return node.operator === 'NOT' ? truthValue(rewriter, predicate(rewriter, node)!) : rewriteUnary(rewriter, node);
    case 'call':
      return node.over ? rewriteWindowFunction(rewriter, node) : rewriteCall(rewriter, node);
    case 'aggregate':
      return rewriteAggregate(rewriter, node);
    case 'case':
      return rewriteCase(rewriter, node);
    case 'cast':
      return rewriteCast(rewriter, node);
    case 'subquery':
      return rewriteScalarSubquery(rewriter, node);
    case 'collate': {
      if (!/^(utf8(mb[34])?_general_ci|\w+_bin|binary)$/.test(node.collation) && !knownCollation(node.collation)) {
        rewriter.refuse(`COLLATE ${node.collation}`, 'Use utf8mb4_general_ci, utf8mb4_unicode_ci or utf8mb4_bin.');
      }
      const text = rewriter.convert(rewrite(rewriter, node.operand), TEXT);
      return withOrigin(text.sql, rewriter.types.of(node), {
        literal: originOf(text).literal,
        parameter: originOf(text).parameter,
        collated: true,
      });
    }
    case 'default':
      return rewriteDefault(rewriter, node);
    case 'inserted':
      return rewriter.place.inserted?.(node.column) ?? constant(rewriter, null, NULL);
    case 'keyword':
      return { sql: rewriter.quote(node.word), type: TEXT };
    case 'interval':
      return rewrite(rewriter, node.value);
    case 'row':
      throw invalid('A row such as (a, b) can only be compared with another of the same length.');
    case 'variable':
      return rewriter.refuse(`The variable ${node.name}`, 'Pass its value as a parameter, or use a window function.');
    case 'match':
      return rewriter.refuse('MATCH … AGAINST', "Use LIKE, or the engine's own full-text search with db.native().");
    default:
      return truthValue(rewriter, predicate(rewriter, node)!);
  }
}
