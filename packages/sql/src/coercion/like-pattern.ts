/** Rewrites a LIKE pattern, given what each literal character and the two wildcards become. */
function rewrite(
  pattern: string,
  escape: string,
  literal: (character: string) => string,
  any: string,
  one: string,
): string {
  const characters = [...pattern];
  let result = '';
  for (let at = 0; at < characters.length; at++) {
    const character = characters[at]!;
    if (character === '%') result += any;
    else if (character === escape && at + 1 < characters.length) result += literal(characters[++at]!);
    else result += character === '_' ? one : literal(character);
  }
  return result;
}

type Fold = (text: string) => string;

/** For SQLite's GLOB, which unlike its LIKE compares characters exactly. */
export function globPattern(pattern: string, escape: string, fold: Fold): string {
  return rewrite(pattern, escape, (character) => fold(character).replace(/[*?[]/, '[$&]'), '*', '?');
}

/** With the backslash as escape character, and never at the end. */
export function standardPattern(pattern: string, escape: string, fold: Fold): string {
  return rewrite(
    pattern,
    escape,
    (character) => ('%_\\'.includes(character) ? `\\${character}` : fold(character)),
    '%',
    '_',
  );
}

/** The prefix that every match starts with. It ends where a wildcard or trailing-space padding could apply. */
export function fixedPrefix(pattern: string): string {
  return /^[^%_\\\0- ]*/.exec(pattern)![0];
}
