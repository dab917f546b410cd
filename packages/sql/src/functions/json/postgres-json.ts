import { share } from '../../fragments/share.js';
import { BARE_SCALAR, readJson, SPACE, STRING } from '../../runtime/json/document.js';
import { readPath, UNTRANSLATED_SEGMENT, type PathSegment } from '../../runtime/json/path.js';
import type { Operand, RenderContext } from '../../types/function-definition.js';
import { TEXT } from '../../types/value-type.js';
import { escaped } from '../render.js';

// The `json` type is used rather than `jsonb`, as it keeps the order of keys and the spelling of numbers.

const ANY_STRING = String.raw`"(?:[^"\\]|\\.)*"`;

/**
 * Whether text is JSON, without the error that a cast raises. Strings become `\x01` and other scalars `\x02`; then the
 * innermost arrays and objects become `\x02` too, until one value or an invalid rest is left.
 */
export function isValid(text: string): string {
  const value = '[\x01\x02]';
  const innermost = escaped(`[[](?:${value}(?:,${value})*)?]|[{](?:\x01:${value}(?:,\x01:${value})*)?}`);
  const strings = `regexp_replace(translate(${text}, chr(1) || chr(2), chr(3) || chr(3)), ${escaped(STRING)}, chr(1), 'g')`;
  const tokens = `regexp_replace(regexp_replace(${strings}, '${BARE_SCALAR}', chr(2), 'g'), ${escaped(SPACE)}, '', 'g')`;
  return (
    `(WITH RECURSIVE _shape(rest) AS (SELECT ${tokens} UNION SELECT regexp_replace(rest, ${innermost}, chr(2), 'g') ` +
    'FROM _shape) SELECT bool_or(rest IN (chr(1), chr(2))) FROM _shape)'
  );
}

/** The operand as `json`, or NULL if it is not valid. */
export function documentOf(operand: Operand, context: RenderContext): string {
  const sql = context.convert(operand, TEXT);
  if (operand.constant !== undefined) return `CAST(${readJson(operand.constant) ? sql : 'NULL'} AS json)`;
  if (operand.type.json) return `CAST(${sql} AS json)`;
  return withJson([sql], context, (text) => `CAST(CASE WHEN ${isValid(text)} THEN ${text} END AS json)`);
}

export function compact(json: string): string {
  return `regexp_replace(CAST(${json} AS text), ${escaped(`(${ANY_STRING})|${SPACE}+`)}, ${escaped('\\1')}, 'g')`;
}

/**
 * Formats JSON as MariaDB does, with a space after each comma and colon. A comma is appended, and removed again, so
 * that one pattern matches every part.
 */
export function spaced(json: string): string {
  const part = escaped(`(?:${ANY_STRING}|[^",:])*[,:]`);
  return `left(regexp_replace(${compact(json)} || ',', ${part}, ${escaped('\\& ')}, 'g'), -2)`;
}

/** The segments of a literal path, or `undefined` if it is not a valid path, which makes the result NULL. */
export function segmentsOf(path: Operand, context: RenderContext): PathSegment[] | undefined {
  if (path.type.kind === 'null') return undefined;
  if (path.constant === undefined) {
    context.refuse('A JSON path that is not a literal', 'Write the path into the statement.');
  }
  if (UNTRANSLATED_SEGMENT.test(path.constant)) context.refuse('A JSON path with ** or a range');
  return readPath(path.constant);
}

/**
 * Follows one segment that is not a wildcard. As in MariaDB, `[0]` of a value that is not an array is the value itself.
 */
export function follow(json: string, segment: PathSegment, context: RenderContext): string {
  if (segment.of === 'object') return `(${json} -> ${context.quote(segment.key!)})`;
  if (segment.index !== 0) return `(${json} -> (${Math.max(-1e9, Math.min(segment.index!, 1e9))}))`;
  return share(
    context,
    [json],
    (value) => `CASE WHEN json_typeof(${value}) = 'array' THEN ${value} -> 0 ELSE ${value} END`,
  );
}

/** A FROM item with the members of an object or array, and none for anything else: `key`, `value` and `position`. */
export function members(json: string, of: PathSegment['of'], alias: string): string {
  const container = `CASE WHEN json_typeof(${json}) = '${of}' THEN ${json} END`;
  return of === 'object'
    ? `json_each(${container}) WITH ORDINALITY AS ${alias}(key, value, position)`
    : `json_array_elements(${container}) WITH ORDINALITY AS ${alias}(value, position)`;
}

/** For templates with subqueries on `json` values. */
export function withJson(
  values: readonly string[],
  context: RenderContext,
  build: (...names: string[]) => string,
): string {
  return context.enclose('A JSON function', values, build);
}
