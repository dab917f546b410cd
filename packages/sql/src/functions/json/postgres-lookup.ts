import { isWildcard, type PathSegment } from '../../runtime/json/path.js';
import type { Operand, RenderContext } from '../../types/function-definition.js';
import { escaped } from '../render.js';
import { documentOf, follow, members, segmentsOf, withJson } from './postgres-json.js';

const NOTHING = 'CAST(NULL AS json)';

const PLAIN_SEGMENT = String.raw`\.(?:"([^"\\]*)"|([^.[*"][^.[*]*))|\[ *(-?[0-9]{1,9}) *\]`;

/** A path that is known only at run time may have keys and indexes. A wildcard in it fails with this message. */
const WILDCARD_MESSAGE =
  'A wildcard or "last" in a JSON path that is not a literal cannot be translated for PostgreSQL: ';

function atComputedPath(document: string, path: string, context: RenderContext): string {
  return withJson([document, path], context, (json, text) => {
    const segments = `regexp_matches(${text}, ${escaped(PLAIN_SEGMENT)}, 'g') WITH ORDINALITY AS _step(parts, position)`;
    const next =
      "CASE WHEN parts[3] IS NULL THEN value -> COALESCE(parts[1], parts[2]) WHEN json_typeof(value) <> 'array' " +
      "AND parts[3] = '0' THEN value ELSE value -> CAST(parts[3] AS integer) END";
    const walk =
      `WITH RECURSIVE _walk(value, depth) AS (SELECT ${json}, 0 UNION ALL SELECT ${next}, depth + 1 ` +
      `FROM _walk JOIN ${segments} ON position = depth + 1) SELECT value FROM _walk ORDER BY depth DESC LIMIT 1`;
    return (
      `CASE WHEN ${text} ~ ${escaped(`^ *[$](?:${PLAIN_SEGMENT})*$`)} THEN (${walk}) ` +
      `WHEN ${text} ~ '^ *[$].*([*]|last| to )' THEN to_json(CAST('${WILDCARD_MESSAGE}' || ${text} AS integer)) END`
    );
  });
}

/** All that a path with wildcards finds, as an array; NULL if nothing. */
function collect(document: string, segments: readonly PathSegment[], context: RenderContext): string {
  return withJson([document], context, (json) => {
    const sources: string[] = [];
    const found = segments.reduce((value, segment) => {
      if (!isWildcard(segment)) return follow(value, segment, context);
      return `_level${sources.push(members(value, segment.of, `_level${sources.length + 1}`))}.value`;
    }, json);
    const order = sources.map((_, at) => `_level${at + 1}.position`).join(', ');
    return `(SELECT json_agg(${found} ORDER BY ${order}) FROM ${sources.join(', ')} WHERE ${found} IS NOT NULL)`;
  });
}

/** How the calling function treats a wildcard in its path. */
export type Wildcards = 'collect' | 'null' | 'refuse';

/** The `json` at a path, or the whole document without one. */
export function lookUp(
  document: Operand | string,
  path: Operand | undefined,
  wildcards: Wildcards,
  context: RenderContext,
): string {
  const json = typeof document === 'string' ? document : documentOf(document, context);
  if (!path) return json;
  if (path.constant === undefined) return atComputedPath(json, path.sql, context);
  const segments = segmentsOf(path, context);
  if (!segments) return NOTHING;
  if (!segments.some(isWildcard)) return segments.reduce((value, segment) => follow(value, segment, context), json);
  if (wildcards === 'refuse') context.refuse('A wildcard in the path of JSON_VALUE or JSON_QUERY', 'Use JSON_EXTRACT.');
  return wildcards === 'collect' ? collect(json, segments, context) : NOTHING;
}
