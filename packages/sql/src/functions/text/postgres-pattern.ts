import { lowerCase, upperCase } from '../../collation/letter-case.js';
import { bracketMembers, isBracket, readPattern, PATTERN_TOKEN } from '../../runtime/regexp-syntax.js';
import type { Operand, RenderContext } from '../../types/function-definition.js';
import { escaped } from '../render.js';

/** Under the locale C, PostgreSQL knows no letter beyond ASCII. These are the main alphabets. */
const LETTERS = 'ªµºÀ-ÖØ-öø-ʯΆΈ-ϵϷ-ҁҊ-ԯԱ-Ֆա-և\u05d0-\u05ea\u0621-\u064aḀ-ἕぁ-ゖァ-ヺ一-鿿가-힣';
const WORD = `[[:alnum:]_${LETTERS}]`;
const BEFORE_WORD = `(?<!${WORD})(?=${WORD})`;
const AFTER_WORD = `(?<=${WORD})(?!${WORD})`;

/** The letters beyond ASCII to add for each class in a bracket expression. */
const ADDITIONS = new Map(
  Object.entries({
    '\\w': LETTERS,
    '[:alpha:]': LETTERS,
    '[:alnum:]': LETTERS,
    '[:word:]': LETTERS,
    '[:upper:]': 'À-ÖØ-ÞΑ-ΩЀ-Я',
    '[:lower:]': 'ß-öø-ÿά-ώа-џ',
  }),
);

/** What PostgreSQL's regular expressions spell differently from PCRE. */
const SPELLINGS = new Map(
  Object.entries({
    '.': '[^\\n]',
    $: '(?=\\n?$)',
    '\\w': WORD,
    '\\W': `[^${WORD.slice(1)}`,
    '[[:<:]]': BEFORE_WORD,
    '[[:>:]]': AFTER_WORD,
    '\\b': `(?:${BEFORE_WORD}|${AFTER_WORD})`,
    '\\B': `(?!${BEFORE_WORD}|${AFTER_WORD})`,
    '\\Z': '(?=\\n?$)',
    '\\z': '$',
    '{': '\\{',
  }),
);

function hexadecimal(token: string): string {
  const digits = /^\\x\{?(\w+)\}?$/.exec(token)?.[1];
  return digits === undefined ? token : `\\U${digits.padStart(8, '0')}`;
}

/** PostgreSQL leaves the case of letters beyond ASCII to the database's locale, so both cases are spelled out. */
function otherCases(members: readonly string[]): string {
  const others = members.flatMap((member, at) => {
    if (members[at - 1] === '-' && at > 1) return [];
    const range = members[at + 1] === '-' && at + 2 < members.length ? `${member}-${members[at + 2]}` : member;
    if (/^[^\u0080-\uffff]|\\/.test(range)) return [];
    return [upperCase(range), lowerCase(range)].filter((other) => other !== range && other[0]! <= other.at(-1)!);
  });
  return others.join('');
}

function translate(token: string, options: string): string {
  if (token === '.' && options.includes('s')) return token;
  if (token === '^' && options.includes('m')) return '(?:^|(?<=\\n)(?!$))';
  if (token === '$' && options.includes('m')) return '(?=\\n|$)';
  if (!isBracket(token)) {
    const others = options.includes('i') ? otherCases([token]) : '';
    return others ? `[${token}${others}]` : (SPELLINGS.get(token) ?? hexadecimal(token));
  }
  const { negated, members } = bracketMembers(token);
  const written = members.map((member, at) => {
    const isLiteralDash = member === '-' && (at === 0 || at === members.length - 1);
    return isLiteralDash || member === '[' || member === ']'
      ? `\\${member}`
      : hexadecimal(member) + (ADDITIONS.get(member) ?? '');
  });
  return `[${negated ? '^' : ''}${written.join('')}${options.includes('i') ? otherCases(members) : ''}]`;
}

/** The pattern with its options in front. One that is not a literal is translated by the server, token by token. */
export function postgresPattern(pattern: Operand, ignoresCase: boolean, context: RenderContext): string {
  if (pattern.constant === undefined) {
    const mark = (token: string) => escaped(`\x01${token}\x02`);
    let sql = `regexp_replace(${pattern.sql}, ${escaped(PATTERN_TOKEN)}, ${mark('\\&')}, 'g')`;
    for (const [token, spelling] of SPELLINGS) sql = `replace(${sql}, ${mark(token)}, ${escaped(spelling)})`;
    const options = `regexp_replace('(?${ignoresCase ? 'i' : 'c'})' || translate(${sql}, chr(1) || chr(2), '')`;
    return `replace(${options}, '^[(][?].[)][(][?]i[)]', '(?i)'), '(?i)(?-i)', '(?c)')`;
  }
  const { tokens, options, untranslated } = readPattern(pattern.constant, ignoresCase);
  const lacking = untranslated ?? (tokens.some((token) => /\\[pP]\{/.test(token)) ? '\\p' : undefined);
  if (lacking) context.refuse(`${lacking} in a regular expression`);
  const source = tokens.map((token) => translate(token, options)).join('');
  return escaped(`(?${options.includes('i') ? 'i' : 'c'})${source}`);
}
