import { indexOfKey, unquoteJson, STRING, type Json } from './document.js';

/** One segment of a JSON path. Without a key or an index it is a wildcard. A negative index counts from the end. */
export type PathSegment =
  { readonly of: 'object'; readonly key?: string } | { readonly of: 'array'; readonly index?: number };

const STEP = new RegExp(
  String.raw`\s*(?:\.(${STRING}|[^.[*"][^.[*]*|\*)|\[\s*(\*|-?\d+|last(?:\s*-\s*\d+)?)\s*\])`,
  'y',
);

/** `**` and ranges of indexes, which are valid but not translated. */
export const UNTRANSLATED_SEGMENT = /^(?:[^"]|"[^"]*")*?(?:\*\*|\[[^\]]* to )/;

export function readPath(text: string): PathSegment[] | undefined {
  const segments: PathSegment[] = [];
  for (let at = /^\s*(?:(?:lax|strict)\s+)?\$/.exec(text)?.[0].length; at !== undefined; at = STEP.lastIndex) {
    if (text.slice(at).trim() === '') return segments;
    STEP.lastIndex = at;
    const [, key, index] = STEP.exec(text) ?? [];
    if (key !== undefined) {
      segments.push({ of: 'object', key: key === '*' ? undefined : key.startsWith('"') ? unquoteJson(key) : key });
    } else if (index !== undefined) {
      const number = index.startsWith('last') ? -1 - Number(/\d+/.exec(index)?.[0] ?? 0) : Number(index);
      segments.push({ of: 'array', index: index === '*' ? undefined : number });
    } else {
      break;
    }
  }
  return undefined;
}

export function isWildcard(segment: PathSegment): boolean {
  return (segment.of === 'object' ? segment.key : segment.index) === undefined;
}

/** The values at a path. As in MariaDB, index 0 of a value that is not an array is that value. */
export function findAll(document: Json, segments: readonly PathSegment[]): readonly Json[] {
  return segments.reduce<readonly Json[]>(
    (values, segment) => values.flatMap((value) => follow(value, segment)),
    [document],
  );
}

function follow(value: Json, segment: PathSegment): readonly Json[] | Json {
  if (value.kind !== segment.of) return segment.of === 'array' && segment.index === 0 ? value : [];
  if (segment.of === 'array') return segment.index === undefined ? value.items : (value.items.at(segment.index) ?? []);
  return segment.key === undefined || value.kind !== 'object'
    ? value.items
    : (value.items[indexOfKey(value, segment.key)] ?? []);
}
