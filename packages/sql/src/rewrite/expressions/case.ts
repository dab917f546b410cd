import type { Case } from '../../syntax/index.js';
import { resultsOf } from '../../types/bytes-as-text.js';
import type { Rewriter } from '../rewriter.js';
import { align } from '../values/align.js';
import { compare } from '../values/compare.js';
import { rounded, unrounded } from '../values/precision.js';
import { originOf, type Value } from '../values/value.js';
import { condition } from './condition.js';

export function rewriteCase(rewriter: Rewriter, node: Case): Value {
  const type = rewriter.types.of(node);
  let head = 'CASE';
  let tests: string[];
  if (node.operand) {
    const operand = rewriter.expression(node.operand);
    const candidates = node.branches.map(({ when }) => rewriter.expression(when));
    const pairs = candidates.map((candidate) => align(rewriter, '=', operand, candidate));
    const isUniform = pairs.every(([left]) => left === pairs[0]![0]);
    if (isUniform) head += ` ${pairs[0]![0]}`;
    tests = isUniform
      ? pairs.map(([, right]) => right)
      : candidates.map((candidate) => compare(rewriter, '=', operand, candidate));
  } else tests = node.branches.map(({ when }) => condition(rewriter, when));
  const results = resultsOf(rewriter.types, node).map((result) =>
    unrounded(rewriter.convert(rewriter.expression(result), type)),
  );
  const arms = results.map((result, at) => (at < tests.length ? ` WHEN ${tests[at]!} THEN ` : ' ELSE ') + result.sql);
  const sql = `${head}${arms.join('')} END`;
  return results.some((result) => originOf(result).unrounded) ? rounded(rewriter, sql, type) : { sql, type };
}
