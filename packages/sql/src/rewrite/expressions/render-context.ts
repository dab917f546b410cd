import { enclose } from '../../fragments/share.js';
import { combinedUses, Use, type Uses, uses, usesInSubquery } from '../../fragments/uses.js';
import type { Operand, RenderContext } from '../../types/function-definition.js';
import type { ValueType } from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';
import { compare, isTrue } from '../values/compare.js';
import { unrounded } from '../values/precision.js';

/** What a function's template is given for one call with these operands. */
export function contextOf(rewriter: Rewriter, result: ValueType, operands: readonly Operand[]): RenderContext {
  // Templates build operands of their own, which may contain any of the call's.
  const withUses = (operand: Operand): Operand =>
    operand.uses === undefined ? { ...operand, uses: context.uses } : operand;
  let hasAggregateOutside = false;
  const context: RenderContext & { uses: Uses } = {
    dialect: rewriter.engine.name,
    result,
    uses: combinedUses(operands),
    convert(operand, type) {
      const given = withUses(operand);
      const value = rewriter.convert(given, type);
      // A conversion may move its aggregate into a subquery. The call keeps an aggregate while any stays outside.
      hasAggregateOutside ||= uses(value, Use.aggregate);
      if (hasAggregateOutside) context.uses |= Use.aggregate;
      else if (uses(given, Use.aggregate)) context.uses = usesInSubquery(context);
      return (type === result ? unrounded(value) : value).sql;
    },
    condition: (operand) => `(${isTrue(rewriter, withUses(operand))})`,
    compare: (operator, left, right) => `(${compare(rewriter, operator, withUses(left), withUses(right))})`,
    enclose(name, values, body) {
      hasAggregateOutside = false;
      context.uses = usesInSubquery(context);
      return enclose(context, values, (operand, advice) => rewriter.refuse(`${name} of ${operand}`, advice), body);
    },
    quote: (text) => rewriter.quote(text),
    refuse: (construct, advice) => rewriter.refuse(construct, advice),
  };
  return context;
}
