import type { BoundQuery, Scalar } from '../definitions/common.js';
import { escapeLike } from './quoting.js';
import type { Condition, Part, Placeholder, Template } from './template.js';

export interface MarkerValue {
  /** None when the marker is empty. */
  readonly values: readonly Scalar[];
  /** If set, a condition with this marker stays in the SQL even when the marker is empty. */
  readonly serverSet?: boolean;
  readonly wildcards?: boolean;
}

/** Gives the statement for these values. They only ever become parameters, and never reach its text. */
export function fillTemplate(template: Template, valueOf: (marker: string) => MarkerValue): BoundQuery {
  const params: BoundQuery['params'] = {};

  function bind({ markers, texts, like, list }: Placeholder): BoundQuery['params'][string] {
    const given = markers.map(valueOf);
    // As NULL, a missing server-set value matches nothing; as '' inside '%…%' it would match everything.
    if (given.some(({ values, serverSet }) => values.length === 0 && (serverSet || !texts))) return null;
    if (!texts && like === undefined) return list ? given[0]!.values : given[0]!.values[0]!;
    return given.reduce((result, { values, wildcards }, index) => {
      const text = String(values[0] ?? '');
      return result + (like === undefined || wildcards ? text : escapeLike(text, like)) + (texts?.[index + 1] ?? '');
    }, texts?.[0] ?? '');
  }

  function printParts(parts: readonly Part[]): string {
    let sql = '';
    for (const part of parts) {
      if (typeof part === 'string') sql += part;
      else if (part.kind === 'clause') sql += printCondition(part.condition) ?? ' 1 = 1';
      else {
        params[part.parameter] = bind(part);
        sql += `:${part.parameter}`;
      }
    }
    return sql;
  }

  /** Returns `undefined` if the whole condition is left out because its markers are empty. */
  function printCondition(condition: Condition): string | undefined {
    if (condition.kind === 'predicate') return isOmitted(condition) ? undefined : printParts(condition.parts);
    if (condition.kind === 'nested') {
      const inner = printCondition(condition.inner);
      return inner === undefined ? undefined : `${condition.prefix} (${inner.trimStart()})`;
    }
    const kept = condition.operands.map(printCondition).filter((operand) => operand !== undefined);
    if (kept.length === 0) return undefined;
    return kept.map((operand) => (/^\s/.test(operand) ? operand : ` ${operand}`)).join(` ${condition.operator}`);
  }

  function isOmitted(predicate: Condition & { kind: 'predicate' }): boolean {
    const isEmpty = (part: Part) =>
      typeof part !== 'string' &&
      part.kind === 'placeholder' &&
      part.markers.some((name) => !valueOf(name).values.length);
    return predicate.parts.some(isEmpty) && !markersIn(predicate).some((name) => valueOf(name).serverSet);
  }

  return { sql: printParts(template.parts).trim(), params };
}

function markersIn(condition: Condition): string[] {
  if (condition.kind === 'junction') return condition.operands.flatMap(markersIn);
  if (condition.kind === 'nested') return markersIn(condition.inner);
  return condition.parts.flatMap((part) => {
    if (typeof part === 'string') return [];
    return part.kind === 'placeholder' ? part.markers : markersIn(part.condition);
  });
}
