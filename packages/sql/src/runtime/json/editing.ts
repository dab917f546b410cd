import { indexOfKey, quoteJson, unquoteJson, type Json, type JsonObject } from './document.js';
import type { PathSegment } from './path.js';

export type Edit = 'set' | 'insert' | 'replace' | 'remove' | 'append';

export const inserts = (edit: Edit): boolean => edit === 'set' || edit === 'insert';

function changed(target: Json, edit: Edit, value: Json): Json {
  if (edit === 'append')
    return { kind: 'array', items: [...(target.kind === 'array' ? target.items : [target]), value] };
  return edit === 'insert' ? target : value;
}

/** Only the last segment of a path may be missing from the document; otherwise nothing changes. */
export function editJson(target: Json, [segment, ...rest]: readonly PathSegment[], edit: Edit, value: Json): Json {
  if (!segment) return changed(target, edit, value);
  const adds = rest.length === 0 && inserts(edit);
  if (target.kind !== segment.of) {
    if (segment.of === 'object') return target;
    if (segment.index === 0)
      return edit === 'remove' && rest.length === 0 ? target : editJson(target, rest, edit, value);
    return adds ? changed(target, 'append', value) : target;
  }
  const { items } = target;
  const at =
    segment.of === 'object'
      ? indexOfKey(target as JsonObject, segment.key!)
      : segment.index! + (segment.index! < 0 ? items.length : 0);
  if (!items[at]) {
    if (!adds) return target;
    if (segment.of === 'array') return changed(target, 'append', value);
    return {
      kind: 'object',
      keys: [...(target as JsonObject).keys, quoteJson(segment.key!)],
      items: [...items, value],
    };
  }
  if (rest.length > 0 || edit !== 'remove')
    return { ...target, items: items.with(at, editJson(items[at], rest, edit, value)) };
  const kept = items.toSpliced(at, 1);
  return target.kind === 'object'
    ? { ...target, keys: target.keys.toSpliced(at, 1), items: kept }
    : { ...target, items: kept };
}

/** RFC 7396: objects merge, `null` removes, and anything else replaces. */
export function mergePatch(target: Json | undefined, patch: Json): Json {
  if (patch.kind !== 'object') return patch;
  const entries = new Map<string, readonly [string, Json]>();
  if (target?.kind === 'object')
    target.keys.forEach((key, at) => entries.set(unquoteJson(key), [key, target.items[at]!]));
  for (const [at, key] of patch.keys.entries()) {
    const [name, change] = [unquoteJson(key), patch.items[at]!];
    if (change.source === 'null') entries.delete(name);
    else entries.set(name, [key, mergePatch(entries.get(name)?.[1], change)]);
  }
  const members = [...entries.values()];
  return { kind: 'object', keys: members.map(([key]) => key), items: members.map(([, item]) => item) };
}
