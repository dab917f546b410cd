import { indexOfKey, unquoteJson, STRING, type Json } from './document.js';

/** Without a key or an index, it stands for all of them. A negative index counts from the end. */
export type PathSegment =
  { readonly of: 'object'; readonly key?: string } | { readonly of: 'array'; readonly index?: number };

const STEP = new RegExp(
  String.raw`\s*(?:\.(${STRING}|[^.[*"][^.[*]*|\*)|\[\s*(\*|-?\d+|last(?:\s*-\s*\d+)?)\s*\])`,
  'y',
);

/** `**` and ranges of indexes, which are valid but not translated. */
export const UNTRANSLATED_SEGMENT = /^(?:[^"]|"[^"]*")*?(?:\*\*|\[[^\]]* to )/;

export function readPath(text: string): PathSegment[] | undefined {
  const steps: PathSegment[] = [];
  for (let at = /^\s*(?:(?:lax|strict)\s+)?\$/.exec(text)?.[0].length; at !== undefined; at = STEP.lastIndex) {
    if (text.slice(at).trim() === '') return steps;
    STEP.lastIndex = at;
    const [, key, index] = STEP.exec(text) ?? [];
    if (key !== undefined) {
      steps.push({ of: 'object', key: key === '*' ? undefined : key.startsWith('"') ? unquoteJson(key) : key });
    } else if (index !== undefined) {
      const number = index.startsWith('last') ? -1 - Number(/\d+/.exec(index)?.[0] ?? 0) : Number(index);
      steps.push({ of: 'array', index: index === '*' ? undefined : number });
    } else {
      break;
    }
  }
  return undefined;
}

export function isWildcard(step: PathSegment): boolean {
  return (step.of === 'object' ? step.key : step.index) === undefined;
}

/** Anything that is not an array is its own element 0. */
export function findAll(document: Json, steps: readonly PathSegment[]): readonly Json[] {
  return steps.reduce<readonly Json[]>((values, step) => values.flatMap((value) => follow(value, step)), [document]);
}

function follow(value: Json, step: PathSegment): readonly Json[] | Json {
  if (value.kind !== step.of) return step.of === 'array' && step.index === 0 ? value : [];
  if (step.of === 'array') return step.index === undefined ? value.items : (value.items.at(step.index) ?? []);
  return step.key === undefined || value.kind !== 'object'
    ? value.items
    : (value.items[indexOfKey(value, step.key)] ?? []);
}
