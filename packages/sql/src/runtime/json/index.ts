import { unsupported } from '../../errors.js';
import { memoized, strict, strictInteger, type SqliteFunctions } from '../sqlite-function.js';
import { indexOfKey, quoteJson, readJson, scalar, unquoteJson, writeJson, type Json } from './document.js';
import { editJson, mergePatch, type Edit } from './editing.js';
import { findAll, isWildcard, readPath, UNTRANSLATED_SEGMENT } from './path.js';

const stepsOf = memoized((path) => {
  if (UNTRANSLATED_SEGMENT.test(path)) throw unsupported('A JSON path with ** or a range', 'sqlite');
  return readPath(path);
});

function matches(text: string, path: string): readonly Json[] | undefined {
  const [document, segments] = [readJson(text), stepsOf(path)];
  return document && segments && findAll(document, segments);
}

/** The one value at `path`, for the functions that accept no wildcard. */
function only(text: string, path = '$'): Json | undefined {
  return stepsOf(path)?.some(isWildcard) ? undefined : matches(text, path)?.[0];
}

/** JSON_EXTRACT. With several paths, the matches are returned in document order. */
function extract(text: string, ...paths: string[]): string | undefined {
  const [document, all] = [readJson(text), paths.map(stepsOf)];
  if (!document || all.includes(undefined)) return undefined;
  const found = all.flatMap((segments) => findAll(document, segments!));
  if (found.length === 0) return undefined;
  if (paths.length === 1) return writeJson(all[0]!.some(isWildcard) ? { kind: 'array', items: found } : found[0]!);
  const order = new Map(descendants(document).map((value, at) => [value, at]));
  return writeJson({ kind: 'array', items: found.sort((a, b) => order.get(a)! - order.get(b)!) });
}

function descendants(value: Json): Json[] {
  return value.kind === 'scalar' ? [value] : [value, ...value.items.flatMap(descendants)];
}

function depth(value: Json): number {
  return value.kind === 'scalar' ? 1 : 1 + value.items.reduce((most, item) => Math.max(most, depth(item)), 0);
}

function contains(target: Json, candidate: Json): boolean {
  if (target.kind === 'array') {
    const wanted = candidate.kind === 'array' ? candidate.items : [candidate];
    return wanted.every((one) => target.items.some((item) => contains(item, one)));
  }
  if (target.kind === 'scalar')
    return candidate.kind === 'scalar' && JSON.parse(target.source) === JSON.parse(candidate.source);
  if (candidate.kind !== 'object') return false;
  return candidate.keys.every((key, at) => {
    const member = target.items[indexOfKey(target, unquoteJson(key))];
    return member !== undefined && contains(member, candidate.items[at]!);
  });
}

function typeOf({ kind, source }: Json): string {
  if (kind !== 'scalar') return kind.toUpperCase();
  const type = { '"': 'STRING', t: 'BOOLEAN', f: 'BOOLEAN', n: 'NULL' }[source[0]!];
  return type ?? (source.includes('.') ? 'DOUBLE' : 'INTEGER');
}

function ifFound<Result>(value: Json | undefined, run: (value: Json) => Result): Result | undefined {
  return value && run(value);
}

export const jsonFunctions: SqliteFunctions = {
  mysql_json_valid: strictInteger((text: string) => readJson(text) !== undefined),
  mysql_json_type: strict((text: string) => ifFound(readJson(text), typeOf)),
  mysql_json_depth: strictInteger((text: string) => ifFound(readJson(text), depth)),
  mysql_json_spaced: strict((text: string, gap: string) => ifFound(readJson(text), (value) => writeJson(value, gap))),
  mysql_json_quote: strict(quoteJson),
  mysql_json_unquote: strict((text: string) => {
    const source = readJson(text)?.source;
    return source?.startsWith('"') ? unquoteJson(source) : text;
  }),
  mysql_json_extract: strict(extract),
  mysql_json_query: strict(
    (text: string, path: string) => matches(text, path)?.find(({ kind }) => kind !== 'scalar')?.source,
  ),
  mysql_json_value: strict((text: string, path: string) => {
    const source = matches(text, path)?.find(({ kind }) => kind === 'scalar')?.source;
    if (source?.startsWith('"')) return unquoteJson(source);
    return source === 'null' ? null : source === 'true' ? '1' : source === 'false' ? '0' : source;
  }),
  mysql_json_exists: strictInteger((text: string, path: string) => matches(text, path)?.some(() => true)),
  mysql_json_length: strictInteger((text: string, path?: string) =>
    ifFound(only(text, path), (value) => (value.kind === 'scalar' ? 1 : value.items.length)),
  ),
  mysql_json_keys: strict((text: string, path?: string) =>
    ifFound(only(text, path), (value) => (value.kind === 'object' ? `[${[...new Set(value.keys)].join(', ')}]` : null)),
  ),
  mysql_json_contains: strictInteger((text: string, sought: string, path: string = '$') => {
    const [found, candidate] = [matches(text, path), readJson(sought)];
    if (!found || !candidate || stepsOf(path)!.some(isWildcard)) return undefined;
    return found.some((target) => contains(target, candidate));
  }),
  mysql_json_edit: strict((edit: Edit, text: string, path: string, written: string = 'null') => {
    const [document, segments] = [readJson(text), stepsOf(path)];
    if (!document || !segments || segments.some(isWildcard) || (edit === 'remove' && segments.length === 0))
      return null;
    if (edit === 'append' && findAll(document, segments).length === 0) return null;
    return writeJson(editJson(document, segments, edit, readJson(written) ?? scalar(quoteJson(written))));
  }),
  mysql_json_merge_patch: strict((...texts: string[]) => {
    const documents = texts.map(readJson);
    return documents.includes(undefined) ? null : writeJson((documents as Json[]).reduce(mergePatch));
  }),
};
