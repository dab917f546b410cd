/** One element of a PCRE pattern: an escape, a bracket expression, a group's opening, a quantifier or a character. */
export const PATTERN_TOKEN = String.raw`\[\[:[<>]:\]\]|\\[pPx]\{\w+\}|\\x[0-9a-fA-F][0-9a-fA-F]|\\.|\[\^?\]?(?:\[:\w+:\]|\\.|[^\]\\])*\]|\(\?(?:[:=!]|<[=!])?|(?:[*+?]|\{[0-9]+,?[0-9]*\})[?+]?|.`;

const PATTERN_TOKENS = new RegExp(PATTERN_TOKEN, 'gsu');
const LEADING_OPTIONS = /^\(\?([ims]*)(?:-([ims]+))?\)/;

/** Possessive quantifiers, atomic and named groups, recursion, options in mid-pattern, and PCRE's rarer escapes. */
const UNTRANSLATED = /^(?:\(\?|(?:[*+?]|\{.*\})\+|\\[CEGHKNQRVXceghkov])$/;

/** In PCRE these classes stay case-sensitive even when the pattern ignores case. In the other engines they do not. */
const CASE_CLASS = /\[:(?:upper|lower):\]|\\[pP]\{L[ul]\}/;

export interface Pattern {
  readonly tokens: readonly string[];
  /** Those of `i`, `m` and `s` that are on. */
  readonly options: string;
  /** The first construct that the other engines lack. */
  readonly untranslated?: string;
}

export function readPattern(source: string, ignoresCase: boolean): Pattern {
  const [prefix = '', on = '', off = ''] = LEADING_OPTIONS.exec(source) ?? [];
  const options = [...'ims'].filter((flag) => (on + (ignoresCase ? 'i' : '')).includes(flag) && !off.includes(flag));
  const tokens: string[] = source.slice(prefix.length).match(PATTERN_TOKENS) ?? [];
  const at = tokens.findIndex((token) => UNTRANSLATED.test(token));
  const untranslated = tokens[at] === '(?' ? `(?${tokens[at + 1] ?? ''}` : tokens[at];
  const flags = options.join('');
  if (!flags.includes('i') || !CASE_CLASS.test(source)) return { tokens, options: flags, untranslated };
  const hasLetters = /\p{L}/u.test(tokens.join('').replace(/\[:\w+:\]|\\[pP]\{\w+\}|\\[a-z]/gi, ''));
  const mixed = hasLetters ? 'A class of upper or lower case beside letters of any case' : undefined;
  return { tokens, options: flags.replace('i', ''), untranslated: untranslated ?? mixed };
}

/** The members of a bracket expression, with a `-` among them wherever it stood. */
export function bracketMembers(token: string): { negated: boolean; members: string[] } {
  const negated = token[1] === '^';
  const members = token.slice(negated ? 2 : 1, -1).match(/\[:\w+:\]|\\[pPx]\{\w+\}|\\x[0-9a-fA-F]{2}|\\.|./gsu);
  return { negated, members: members ?? [] };
}

export function isBracket(token: string): boolean {
  return token.length > 1 && token.startsWith('[') && !/^\[\[:[<>]/.test(token);
}
