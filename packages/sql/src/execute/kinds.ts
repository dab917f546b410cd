import { isDate, isUint8Array } from 'node:util/types';
import type { ParameterKind, ScalarKind } from '../compile/compiled-statement.js';

const LIST_KINDS = {
  null: 'null[]',
  integer: 'integer[]',
  double: 'double[]',
  text: 'text[]',
  binary: 'binary[]',
  datetime: 'datetime[]',
  mixed: 'mixed[]',
} as const;

/** The kind of a parameter's value, or undefined if it cannot be bound. */
export function kindOf(value: unknown): ParameterKind | undefined {
  if (!Array.isArray(value)) return scalarKindOf(value);
  let kind: ScalarKind | 'mixed' = 'null';
  for (const member of value as unknown[]) {
    const other = scalarKindOf(member);
    if (other === undefined) return undefined;
    if (other === 'null' || other === kind) continue;
    if (kind === 'null') kind = other;
    else kind = isNumber(kind) && isNumber(other) ? 'double' : 'mixed';
  }
  return LIST_KINDS[kind];
}

export function scalarKindOf(value: unknown): ScalarKind | undefined {
  switch (typeof value) {
    case 'number':
      return Number.isSafeInteger(value) ? 'integer' : Number.isFinite(value) ? 'double' : undefined;
    case 'string':
      return 'text';
    case 'bigint':
      // Past 64 bits it travels as its digits, which every conversion reads exactly.
      return BigInt.asIntN(64, value) === value ? 'integer' : 'text';
    case 'boolean':
      return 'integer';
    case 'object':
      if (value === null) return 'null';
      if (isDate(value)) return value.getUTCFullYear() >= 0 && value.getUTCFullYear() <= 9999 ? 'datetime' : undefined;
      return isUint8Array(value) ? 'binary' : undefined;
    default:
      return undefined;
  }
}

function isNumber(kind: string): boolean {
  return kind === 'integer' || kind === 'double';
}
