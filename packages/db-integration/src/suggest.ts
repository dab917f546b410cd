import { closest, distance } from 'fastest-levenshtein';

/** A sentence to append to an error about `name`, if one of the known names is spelt nearly the same. */
export function didYouMean(name: string, known: Iterable<string>): string {
  const byLowerCase = new Map(Array.from(known, (other) => [other.toLowerCase(), other]));
  if (byLowerCase.size === 0) return '';
  const wanted = name.toLowerCase();
  const nearest = closest(wanted, [...byLowerCase.keys()]);
  const isNear = distance(wanted, nearest) <= Math.max(2, wanted.length / 3);
  return isNear ? ` Did you mean "${byLowerCase.get(nearest)}"?` : '';
}
