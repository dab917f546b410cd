import { trimSpaces } from '../coercion/scalar.js';
import { CharacterMap, isAscii } from './character-map.js';

const SUPPLEMENTARY = /[\u{10000}-\u{10ffff}]/gu;
const LIKE_SYNTAX = /^[%_\\]/;

export interface CollationRules {
  /** Characters that compare as equal. In each group, the first is what the others become. */
  readonly groups: readonly string[];
  /** Each is the first character of a group, and then the characters that it is equal to, as in `ßSS`. */
  readonly expansions?: readonly string[];
  /** The characters that do not count at all, as the inside of a character class. */
  readonly ignored?: string;
  /** All characters beyond the Basic Multilingual Plane have one weight, so any two emoji are equal. */
  readonly mergesSupplementary?: 'always' | 'outside LIKE';
  /** Trailing spaces count. */
  readonly noPad?: boolean;
  /** Every character takes one byte. */
  readonly singleByte?: boolean;
}

/**
 * What text is folded for. `whole` is for comparing it. LIKE matches `characters` one by one, so none is expanded or
 * ignored. In a `search` with LOCATE they must also have as many bytes: `é` finds `È`, but not `e`.
 */
export type Folding = 'whole' | 'characters' | 'search';

/** A case-insensitive collation. It folds text so that strings which it takes as equal become identical. */
export class Collation {
  readonly #maps: Partial<Record<Folding, CharacterMap>> = {};
  readonly #ignored: RegExp | undefined;

  constructor(
    /** As in `ValueType.collation`. */
    readonly name: string | undefined,
    readonly rules: CollationRules,
  ) {
    this.#ignored = rules.ignored ? new RegExp(`[${rules.ignored}]`, 'g') : undefined;
  }

  /** Trailing spaces are kept. */
  fold(text: string, folding: Folding = 'whole'): string {
    if (isAscii(text)) return text.toUpperCase();
    let folded = this.map(folding).apply(text);
    if (this.mergesSupplementary(folding)) folded = folded.replace(SUPPLEMENTARY, '\ufffd');
    if (folding !== 'whole') return folded;
    for (const expansion of this.rules.expansions ?? []) folded = folded.replaceAll(expansion[0]!, expansion.slice(1));
    return this.#ignored ? folded.replace(this.#ignored, '') : folded;
  }

  /** Identical for exactly the strings that `=` takes as equal. */
  key(text: string): string {
    return this.rules.noPad ? this.fold(text) : trimSpaces(this.fold(text));
  }

  mergesSupplementary(folding: Folding): boolean {
    const { mergesSupplementary } = this.rules;
    return folding === 'characters' ? mergesSupplementary === 'always' : mergesSupplementary !== undefined;
  }

  map(folding: Folding): CharacterMap {
    return (this.#maps[folding] ??= new CharacterMap(this.#groupsFor(folding)));
  }

  #groupsFor(folding: Folding): readonly string[] {
    const { groups, singleByte } = this.rules;
    if (folding === 'search') return singleByte ? groups : groups.flatMap(splitBySize);
    // Folding a pattern must not turn a character, such as a full-width `％`, into a wildcard.
    return folding === 'whole' ? groups : groups.map((group) => group.replace(LIKE_SYNTAX, ''));
  }
}

function splitBySize(group: string): string[] {
  return [1, 2, 3]
    .map((size) => [...group].filter((character) => Buffer.byteLength(character) === size).join(''))
    .filter((part) => part.length > 1);
}
