import { WEIGHT_GROUPS } from './character-groups.js';
import { splitGroups } from './character-map.js';
import { Collation, type CollationRules } from './collation.js';
import { SHARED_GROUPS, SPACES, UNICODE_14, UNICODE_4, UNICODE_5, type UnicodeWeights } from './unicode-groups.js';

/** Stands in `ValueType.collation` for text that the engine compares by its own rules. */
export const ENGINE_COLLATION = 'engine';
export const LATIN1_COLLATION = 'latin1_swedish_ci';

/** utf8mb4_general_ci, the collation of text that has no other. */
export const GENERAL = new Collation(undefined, { groups: splitGroups(WEIGHT_GROUPS), mergesSupplementary: 'always' });

/** Swedish has Å, Ä and Ö after Z, so they have the weights of the three characters that follow it. */
const LATIN1_GROUPS = String.raw`
  AaÀÁÂÃàáâã Bb CcÇç DdÐð EeÈÉÊËèéêë Ff Gg Hh IiÌÍÎÏìíîï Jj Kk Ll Mm NnÑñ OoÒÓÔÕòóôõ Pp Qq Rr Ss Tt UuÙÚÛùúû Vv Ww Xx
  YyÜÝüý Zz [Åå \ÄÆäæ ]Öö Øø Þþ
`;

const RULES = new Map<string, () => CollationRules>([
  [LATIN1_COLLATION, () => ({ groups: splitGroups(LATIN1_GROUPS), singleByte: true })],
  ['unicode_ci', () => ({ ...unicodeRules(UNICODE_4), mergesSupplementary: 'outside LIKE' })],
  ['unicode_nopad_ci', () => ({ ...unicodeRules(UNICODE_4), mergesSupplementary: 'outside LIKE', noPad: true })],
  ['unicode_520_ci', () => unicodeRules(UNICODE_5)],
  ['unicode_520_nopad_ci', () => ({ ...unicodeRules(UNICODE_5), noPad: true })],
  ['uca1400_ai_ci', () => unicodeRules(UNICODE_14)],
  ['uca1400_nopad_ai_ci', () => ({ ...unicodeRules(UNICODE_14), noPad: true })],
]);

const built = new Map<string, Collation>();

/** The collation that folds text of this type. */
export function collationOf({ collation: name }: { readonly collation?: string }): Collation {
  if (!name || name === ENGINE_COLLATION) return GENERAL;
  return built.get(name) ?? built.set(name, new Collation(name, RULES.get(name)!())).get(name)!;
}

/** The `ValueType.collation` for a name that MySQL uses. Undefined for utf8mb4_general_ci, and for any that we lack. */
export function knownCollation(declared: string | undefined): string | undefined {
  const name = declared?.replace(/^(utf8(mb[34])?|utf16|utf32|ucs2)_/, '').replace(/^0900_ai/, 'uca1400_nopad_ai');
  return name !== undefined && RULES.has(name) ? name : undefined;
}

/** Whether this is utf8mb4_general_ci, or the part of it that a smaller character set has. */
export function isGeneralCollation(declared: string): boolean {
  return /^(utf8(mb[34])?|utf16(le)?|utf32|ucs2|ascii)_general_ci$/.test(declared);
}

/** What MariaDB gives a table or column that names only its character set. */
export function defaultCollation(charset: string): string {
  const name = charset.toLowerCase();
  return name === 'binary' ? name : name === 'latin1' ? LATIN1_COLLATION : `${name}_general_ci`;
}

function unicodeRules({ groups, expansions, ignored }: UnicodeWeights): CollationRules {
  return { groups: [SPACES, ...splitGroups(SHARED_GROUPS + groups)], expansions: splitGroups(expansions), ignored };
}
