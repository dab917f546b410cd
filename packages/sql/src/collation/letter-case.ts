import { LOWER_CASE_GROUPS, UPPER_CASE_GROUPS } from './character-groups.js';
import { CharacterMap, isAscii, splitGroups } from './character-map.js';

export const UPPER_CASE = new CharacterMap(splitGroups(UPPER_CASE_GROUPS));
export const LOWER_CASE = new CharacterMap(splitGroups(LOWER_CASE_GROUPS));
export const LOWER_CASE_BEYOND_ASCII = new CharacterMap(
  splitGroups(LOWER_CASE_GROUPS).filter((group) => !isAscii(group[0]!)),
);

export function upperCase(text: string): string {
  return isAscii(text) ? text.toUpperCase() : UPPER_CASE.apply(text);
}

export function lowerCase(text: string): string {
  return isAscii(text) ? text.toLowerCase() : LOWER_CASE.apply(text);
}
