import { LOWER_CASE_GROUPS, UPPER_CASE_GROUPS, WEIGHT_GROUPS } from './character-groups.js';
import { CharacterMap, isAscii, splitGroups } from './character-map.js';

export const WEIGHTS = new CharacterMap(splitGroups(WEIGHT_GROUPS));
export const SAME_SIZE_WEIGHTS = new CharacterMap(splitGroups(WEIGHT_GROUPS).flatMap(splitBySize));
export const UPPER_CASE = new CharacterMap(splitGroups(UPPER_CASE_GROUPS));
export const LOWER_CASE = new CharacterMap(splitGroups(LOWER_CASE_GROUPS));

export const LOWER_CASE_BEYOND_ASCII = new CharacterMap(
  splitGroups(LOWER_CASE_GROUPS).filter((group) => !isAscii(group[0]!)),
);

/**
 * utf8mb4_general_ci gives all characters beyond the Basic Multilingual Plane one weight, so any two emoji are equal.
 */
const SUPPLEMENTARY = /[\u{10000}-\u{10ffff}]/gu;

/**
 * Folds text so that strings which are equal under utf8mb4_general_ci (ignoring case and accents) become identical.
 * Each character becomes its collation weight. Trailing spaces are kept.
 */
export function foldText(text: string): string {
  return isAscii(text) ? text.toUpperCase() : WEIGHTS.apply(text).replace(SUPPLEMENTARY, '\ufffd');
}

/** The fold of LOCATE, under which characters must also be equally long in UTF-8: `é` finds `È`, but not `e`. */
export function foldForSearch(text: string): string {
  return isAscii(text) ? text.toUpperCase() : SAME_SIZE_WEIGHTS.apply(text).replace(SUPPLEMENTARY, '\ufffd');
}

export function upperCase(text: string): string {
  return isAscii(text) ? text.toUpperCase() : UPPER_CASE.apply(text);
}

export function lowerCase(text: string): string {
  return isAscii(text) ? text.toLowerCase() : LOWER_CASE.apply(text);
}

function splitBySize(group: string): string[] {
  return [1, 2, 3]
    .map((size) => [...group].filter((character) => Buffer.byteLength(character) === size).join(''))
    .filter((part) => part.length > 1);
}
