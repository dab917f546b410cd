import { conversion } from '../../coercion/conversions.js';
import { parseDatetime, parseTime } from '../../coercion/temporal.js';
import { invalid } from '../../errors.js';
import type { Literal, Parameter } from '../../syntax/index.js';
import { INTEGER, NULL, TEXT } from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';
import { unsigned } from '../values/precision.js';
import { apply, constant, parameter, type Value, withOrigin } from '../values/value.js';

export function rewriteLiteral(rewriter: Rewriter, node: Literal): Value {
  const type = rewriter.types.of(node);
  const { value } = node;
  switch (node.type) {
    case 'null':
      return constant(rewriter, null, type);
    case 'text':
      return constant(rewriter, value, type);
    case 'integer':
      return type.unsigned && !rewriter.engine.traits.hugeIntegerLiterals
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
      if (!(node.type === 'time' ? parseTime(value) : parseDatetime(value, 'stored')))
        throw invalid(`A ${node.type} literal is not a valid ${node.type}.`);
      const conversionName = conversion(node.type === 'time' ? 'time' : 'datetime', type.scale ?? -1);
      return apply(rewriter, constant(rewriter, value, TEXT), conversionName, type);
    }
  }
}

export function rewriteParameter(rewriter: Rewriter, node: Parameter): Value {
  const type = rewriter.types.of(node);
  if (type.kind === 'null') return constant(rewriter, null, NULL);
  if (type.kind !== 'unknown') return parameter(rewriter, { parameter: node.index }, type);
  // The parameter's kind is not known, so it is bound without a conversion.
  return withOrigin(rewriter.bindings.marker({ parameter: node.index }), type, { untypedParameter: true });
}
