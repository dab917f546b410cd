import { UnstaleError } from '@unstale/core';
import { conversion } from '../../coercion/conversions.js';
import { parseMoment, parseTime } from '../../coercion/temporal.js';
import { invalid } from '../../errors.js';
import type { Case, Expression, Literal, Parameter } from '../../syntax/index.js';
import { INTEGER, NULL, TEXT, type ValueType } from '../../types/value-type.js';
import { groupedValue } from '../queries/grouping.js';
import type { Rewriter } from '../rewriter.js';
import { align, compare } from '../values/compare.js';
import { convert, rounded, unrounded, unsigned } from '../values/convert.js';
import { apply, constant, originOf, parameter, truthValue, type Value, withOrigin } from '../values/value.js';
import { rewriteAggregate } from './aggregate.js';
import { rewriteBinary, rewriteUnary } from './arithmetic.js';
import { rewriteCall } from './call.js';
import { rewriteCast } from './cast.js';
import { rewriteColumn, rewriteDefault } from './column.js';
import { condition, predicate } from './condition.js';
import { rewriteScalarSubquery } from './subquery.js';
import { rewriteWindowFunction } from './window.js';

/** Rewrites that repeat an operand can multiply when nested. */
const MAX_TEXT_LENGTH = 64 * 1024 * 1024;

export function rewrite(rewriter: Rewriter, node: Expression): Value {
  const value = (rewriter.place.groupings.length > 0 && groupedValue(rewriter, node)) || rewriteNode(rewriter, node);
  if (value.sql.length <= MAX_TEXT_LENGTH) return value;
  throw new UnstaleError(
    'SQL_TOO_LARGE',
    'The translation of an expression is too long. Compute its inner part in a derived table.',
  );
}

export function rewriteAs(rewriter: Rewriter, node: Expression, type: ValueType): string {
  return convert(rewriter, rewrite(rewriter, node), type).sql;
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
      if (!/^(utf8(mb[34])?_general_ci|\w+_bin|binary)$/.test(node.collation)) {
        rewriter.refuse(`COLLATE ${node.collation}`, 'Use utf8mb4_general_ci or utf8mb4_bin.');
      }
      const text = convert(rewriter, rewrite(rewriter, node.operand), TEXT);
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

function rewriteLiteral(rewriter: Rewriter, node: Literal): Value {
  const type = rewriter.types.of(node);
  const { value } = node;
  switch (node.type) {
    case 'null':
      return constant(rewriter, null, type);
    case 'text':
      return constant(rewriter, value, type);
    case 'integer':
      return type.unsigned && rewriter.isSqlite
        ? unsigned(rewriter, constant(rewriter, BigInt.asIntN(64, BigInt(value)), INTEGER))
        : constant(rewriter, BigInt(value), type);
    case 'decimal':
      return constant(rewriter, value.replace(/^\./, '0.').replace(/\.$/, ''), type);
    case 'double':
      if (!Number.isFinite(Number(value))) throw invalid(`The number ${value} is too large for a double.`);
      return constant(rewriter, Number(value), type);
    case 'binary': {
      const { sql, origin } = constant(rewriter, Buffer.from(value, 'hex'), type);
      return withOrigin(sql, type, { ...origin, number: BigInt(`0x0${value.slice(-16)}`) });
    }
    default: {
      if (!(node.type === 'time' ? parseTime(value) : parseMoment(value, 'stored')))
        throw invalid(`A ${node.type} literal is not a valid ${node.type}.`);
      const step = conversion(node.type === 'time' ? 'time' : 'datetime', type.scale ?? -1);
      return apply(rewriter, constant(rewriter, value, TEXT), step, type);
    }
  }
}

function rewriteParameter(rewriter: Rewriter, node: Parameter): Value {
  const type = rewriter.types.of(node);
  if (type.kind === 'null') return constant(rewriter, null, NULL);
  if (type.kind !== 'unknown') return parameter(rewriter, { parameter: node.index }, type);
  // Nothing is known of the value, so nothing can be done to it when it is bound.
  return { sql: rewriter.bindings.marker({ parameter: node.index }), type };
}

function rewriteCase(rewriter: Rewriter, node: Case): Value {
  const type = rewriter.types.of(node);
  let head = 'CASE';
  let tests: string[];
  if (node.operand) {
    const operand = rewrite(rewriter, node.operand);
    const candidates = node.branches.map(({ when }) => rewrite(rewriter, when));
    const pairs = candidates.map((candidate) => align(rewriter, '=', operand, candidate));
    const isUniform = pairs.every(([left]) => left === pairs[0]![0]);
    if (isUniform) head += ` ${pairs[0]![0]}`;
    tests = isUniform
      ? pairs.map(([, right]) => right)
      : candidates.map((candidate) => compare(rewriter, '=', operand, candidate));
  } else tests = node.branches.map(({ when }) => condition(rewriter, when));
  const results = [...node.branches.map(({ result }) => result), ...(node.otherwise ? [node.otherwise] : [])].map(
    (result) => unrounded(convert(rewriter, rewrite(rewriter, result), type)),
  );
  const arms = results.map((result, at) => (at < tests.length ? ` WHEN ${tests[at]!} THEN ` : ' ELSE ') + result.sql);
  const sql = `${head}${arms.join('')} END`;
  return results.some((result) => originOf(result).unrounded) ? rounded(rewriter, sql, type) : { sql, type };
}
