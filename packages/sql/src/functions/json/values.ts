import { byEngine } from '../../dialects/by-engine.js';
import type { Operand, RenderContext } from '../../types/function-definition.js';
import { isNumeric, TEXT, type ValueType } from '../../types/value-type.js';

export const JSON_TEXT: ValueType = { kind: 'text', json: true };

export function quoted(text: string, { dialect }: RenderContext): string {
  return byEngine(dialect, {
    sqlite: () => `mysql_json_quote(${text})`,
    postgres: () => `CAST(to_json(CAST(${text} AS text)) AS text)`,
  });
}

/** An SQL value as JSON text, never NULL. */
export function jsonValue(operand: Operand, context: RenderContext): string {
  const { type, sql } = operand;
  if (operand.truth) return `CASE ${sql} WHEN 1 THEN 'true' WHEN 0 THEN 'false' ELSE 'null' END`;
  const text = context.convert(operand, TEXT);
  return `COALESCE(${type.json || isNumeric(type) ? text : quoted(text, context)}, 'null')`;
}
