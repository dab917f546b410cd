import { UNKNOWN_VALUE } from '@unstale/wrapper';
import type { ValueSource } from './sql/facts.js';

// Tags are made from one list: the text's literals, then each parameter twice, as one value and as an array's members.
// The server reads an array as one text unless the statement expects an array, so the two must not be confused.

export function slotOf({ from, index, list }: ValueSource, literalCount: number): number {
  return from === 'literal' ? index : literalCount + 2 * index + (list ? 1 : 0);
}

export function valuesOf(literals: readonly unknown[], parameters: unknown): readonly unknown[] {
  if (!Array.isArray(parameters) || parameters.length === 0) return literals;
  const values = [...literals];
  for (const parameter of parameters as unknown[]) {
    values.push(wireText(parameter), Array.isArray(parameter) ? Array.from(parameter, wireText) : UNKNOWN_VALUE);
  }
  return values;
}

function wireText(value: unknown): unknown {
  if (value === null || value === undefined) return null;
  if (typeof value === 'string') return value;
  return typeof value === 'number' || typeof value === 'bigint' ? String(value) : UNKNOWN_VALUE;
}
