import { messageOf } from '@unstale/core';
import { invalid, unsupported } from '../errors.js';
import { boundedSearch } from './bounded-search.js';
import { bracketMembers, isBracket, readPattern } from './regexp-syntax.js';
import { memoized, strict, strictInteger, type SqliteFunctions } from './sqlite-function.js';
import { characterCount } from './strings.js';

const WORD = String.raw`\p{L}\p{N}_`;
const BEFORE_WORD = `(?<![${WORD}])(?=[${WORD}])`;
const AFTER_WORD = `(?<=[${WORD}])(?![${WORD}])`;

/** MariaDB runs PCRE with Unicode character classes. */
const CLASSES = new Map(
  Object.entries({
    '\\w': WORD,
    '\\d': '\\p{Nd}',
    '\\D': '\\P{Nd}',
    '[:alnum:]': '\\p{L}\\p{N}',
    '[:alpha:]': '\\p{L}',
    '[:ascii:]': '\\x00-\\x7f',
    '[:blank:]': '\\t\\p{Zs}',
    '[:cntrl:]': '\\p{Cc}',
    '[:digit:]': '\\p{Nd}',
    '[:graph:]': '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}',
    '[:lower:]': '\\p{Ll}',
    '[:print:]': '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Zs}',
    '[:punct:]': '\\p{P}$+<=>^`|~',
    '[:space:]': '\\s',
    '[:upper:]': '\\p{Lu}',
    '[:word:]': WORD,
    '[:xdigit:]': '0-9A-Fa-f',
  }),
);

const ASSERTIONS = new Map(
  Object.entries({
    '[[:<:]]': BEFORE_WORD,
    '[[:>:]]': AFTER_WORD,
    '\\b': `(?:${BEFORE_WORD}|${AFTER_WORD})`,
    '\\B': `(?!${BEFORE_WORD}|${AFTER_WORD})`,
    '\\A': '^',
    '\\z': '$',
    '\\Z': '(?=\\n?$)',
    '\\W': `[^${WORD}]`,
  }),
);

/** JavaScript refuses needless escapes and stray brackets, which PCRE reads as themselves. */
function literal(token: string): string {
  if (token.startsWith('\\x{')) return `\\u${token.slice(2)}`;
  if (!/^(?:\\[^0-9A-Za-z]|[[\]{}])$/u.test(token)) return token;
  return token === '[' ? '\\[' : `\\u{${[...token].at(-1)!.codePointAt(0)!.toString(16)}}`;
}

function translate(token: string, options: string): string {
  if (token === '.') return options.includes('s') ? '[^]' : '[^\\n]';
  if (token === '^') return options.includes('m') ? '(?:^|(?<=\\n)(?!$))' : '^';
  if (token === '$') return options.includes('m') ? '(?=\\n|$)' : '(?=\\n?$)';
  if (token === '[') return token;
  if (!isBracket(token))
    return ASSERTIONS.get(token) ?? (CLASSES.has(token) ? `[${CLASSES.get(token)}]` : literal(token));
  const { negated, members } = bracketMembers(token);
  return `[${negated ? '^' : ''}${members.map((member) => CLASSES.get(member) ?? literal(member)).join('')}]`;
}

/** Throws for a pattern that is wrong, or that uses what JavaScript lacks. */
export function compilePattern(source: string, ignoresCase: boolean): RegExp {
  const { tokens, options, untranslated } = readPattern(source, ignoresCase);
  if (untranslated) throw unsupported(`${untranslated} in a regular expression`, 'sqlite');
  try {
    return new RegExp(tokens.map((token) => translate(token, options)).join(''), options.includes('i') ? 'giu' : 'gu');
  } catch (error) {
    throw invalid(`A regular expression is not valid (${messageOf(error).split(': ').at(-1)}). Correct the pattern.`);
  }
}

const [exact, caseless] = [false, true].map((flag) =>
  memoized((source) => boundedSearch(compilePattern(source, flag))),
);

function search(ignoresCase: number, text: string, source: string, from = 0): RegExpExecArray | null {
  return (ignoresCase ? caseless! : exact!)(source)(text, from);
}

/** MariaDB stops replacing at the first empty match. */
function replace(ignoresCase: number, text: string, source: string, replacement: string): string {
  let [result, from] = ['', 0];
  for (;;) {
    const match = search(ignoresCase, text, source, from);
    if (!match?.[0]) return result + text.slice(from);
    const filled = replacement.replace(/\\(.?)/gs, (_, next: string) =>
      /\d/.test(next) ? (match[+next] ?? '') : next,
    );
    result += text.slice(from, match.index) + filled;
    from = match.index + match[0].length;
  }
}

type Search = [ignoresCase: number, text: string, source: string];

export const regexpFunctions: SqliteFunctions = {
  mysql_regexp: strictInteger((...args: Search) => search(...args) !== null),
  mysql_regexp_substr: strict((...args: Search) => search(...args)?.[0] ?? ''),
  mysql_regexp_instr: strictInteger((...args: Search) => {
    const match = search(...args);
    return match ? characterCount(match.input.slice(0, match.index)) + 1 : 0;
  }),
  mysql_regexp_replace: strict(replace),
};
