/** A JSON value. Scalars and keys keep their spelling, as MariaDB, which stores JSON as text, keeps it. */
export type Json = JsonScalar | JsonArray | JsonObject;

/** `source` is the text that it was read from; a value that was built or changed has none. */
export interface JsonScalar {
  readonly kind: 'scalar';
  readonly source: string;
}

export interface JsonArray {
  readonly kind: 'array';
  readonly items: readonly Json[];
  readonly source?: string;
}

export interface JsonObject {
  readonly kind: 'object';
  /** With their quotes. */
  readonly keys: readonly string[];
  readonly items: readonly Json[];
  readonly source?: string;
}

// These patterns mean the same in JavaScript and in PostgreSQL.
const UNESCAPED = String.raw`[^"\\\u0001-\u001f]*`;
export const STRING = String.raw`"${UNESCAPED}(?:\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})${UNESCAPED})*"`;
export const BARE_SCALAR = '-?(?:0|[1-9][0-9]*)(?:[.][0-9]+)?(?:[eE][-+]?[0-9]+)?|true|false|null';
export const SPACE = String.raw`[ \t\n\r]`;

/** MariaDB takes anything nested more deeply for invalid. */
const MAX_DEPTH = 31;

const JSON_TOKEN = new RegExp(`${SPACE}*(${STRING}|${BARE_SCALAR}|[[\\]{}:,]|$)`, 'y');

export function readJson(text: string): Json | undefined {
  let at = 0;

  function next(): string | undefined {
    JSON_TOKEN.lastIndex = at;
    const token = JSON_TOKEN.exec(text)?.[1];
    at = token === undefined ? text.length + 1 : JSON_TOKEN.lastIndex;
    return token;
  }

  function readValue(token: string | undefined, depth: number): Json | undefined {
    if (token !== '[' && token !== '{') return token && !']}:,'.includes(token) ? scalar(token) : undefined;
    const [start, isObject, closing] = [at - 1, token === '{', token === '{' ? '}' : ']'];
    const keys: string[] = [];
    const items: Json[] = [];
    for (token = next(); token !== closing; token = next()) {
      if (items.length > 0) token = token === ',' ? next() : undefined;
      if (isObject) {
        if (!token?.startsWith('"') || next() !== ':') return undefined;
        keys.push(token);
        token = next();
      }
      const item = depth < MAX_DEPTH || !/^[[{]/.test(token ?? '') ? readValue(token, depth + 1) : undefined;
      if (!item) return undefined;
      items.push(item);
    }
    const source = text.slice(start, at);
    return isObject ? { kind: 'object', keys, items, source } : { kind: 'array', items, source };
  }

  const value = readValue(next(), 1);
  return next() === '' ? value : undefined;
}

export function scalar(source: string): JsonScalar {
  return { kind: 'scalar', source };
}

/** With a space after each comma and colon, unless `gap` is empty. */
export function writeJson(value: Json, gap = ' '): string {
  if (value.kind === 'scalar') return value.source;
  const items = value.items.map((item) => writeJson(item, gap));
  if (value.kind === 'array') return `[${items.join(`,${gap}`)}]`;
  return `{${items.map((item, at) => `${value.keys[at]}:${gap}${item}`).join(`,${gap}`)}}`;
}

export function quoteJson(text: string): string {
  return JSON.stringify(text).replace(/\\u00..|\\./g, (escape) =>
    escape.length > 2 ? `\\u${escape.slice(2).toUpperCase()}` : escape,
  );
}

export function unquoteJson(quoted: string): string {
  return quoted.includes('\\') ? (JSON.parse(quoted.replaceAll('\0', '\\u0000')) as string) : quoted.slice(1, -1);
}

export function indexOfKey(object: JsonObject, name: string): number {
  return object.keys.findIndex((key) => unquoteJson(key) === name);
}
