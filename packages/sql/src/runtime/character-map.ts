const NOT_ASCII = /[\u0080-\uffff]/;

export function isAscii(text: string): boolean {
  return !NOT_ASCII.test(text);
}

/** Replaces single characters of the Basic Multilingual Plane, in JavaScript or through SQL's `translate`. */
export class CharacterMap {
  readonly from: string;
  readonly to: string;
  readonly #targets = new Map<number, string>();

  /** In each group, the first character is what the others become. */
  constructor(groups: readonly string[]) {
    this.from = groups.map((group) => group.slice(1)).join('');
    this.to = groups.map((group) => group[0]!.repeat(group.length - 1)).join('');
    for (let at = 0; at < this.from.length; at++) this.#targets.set(this.from.charCodeAt(at), this.to[at]!);
  }

  apply(text: string): string {
    let result = '';
    for (let at = 0; at < text.length; at++) result += this.#targets.get(text.charCodeAt(at)) ?? text[at]!;
    return result;
  }

  postgres(sql: string): string {
    return `translate(${sql}, '${this.from}', '${this.to}')`;
  }
}

export function splitGroups(table: string): string[] {
  return table.trim().split(/\s+/);
}
