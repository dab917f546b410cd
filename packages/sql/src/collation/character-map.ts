const NOT_ASCII = /[\u0080-\uffff]/;

/**
 * PostgreSQL's `translate` scans its table for every character, so frequent ones come first, even if they do not
 * change.
 */
const FREQUENT = ' etaoinsrhldcumfpgwybvkxjqz,.-0123456789ETAOINSRHLDCUMFPGWYBVKXJQZ';

export function isAscii(text: string): boolean {
  return !NOT_ASCII.test(text);
}

/** Replaces single characters of the Basic Multilingual Plane, in JavaScript or through SQL's `translate`. */
export class CharacterMap {
  readonly #targets = new Map<number, string>();
  readonly #tables: string;

  /** In each group, the first character is what the others become. */
  constructor(groups: readonly string[]) {
    for (const group of groups) {
      for (let at = 1; at < group.length; at++) this.#targets.set(group.charCodeAt(at), group[0]!);
    }
    const from = [...new Set(FREQUENT + groups.map((group) => group.slice(1)).join(''))].join('');
    this.#tables = `${postgresText(from)}, ${postgresText(this.apply(from))}`;
  }

  apply(text: string): string {
    let result = '';
    for (let at = 0; at < text.length; at++) result += this.#targets.get(text.charCodeAt(at)) ?? text[at]!;
    return result;
  }

  postgres(sql: string): string {
    return `translate(${sql}, ${this.#tables})`;
  }
}

export function splitGroups(table: string): string[] {
  return table.trim().split(/\s+/);
}

function postgresText(text: string): string {
  return `${text.includes('\\') ? 'E' : ''}'${text.replace(/['\\]/g, '$&$&')}'`;
}
