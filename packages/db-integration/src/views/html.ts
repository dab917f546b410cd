import { invalidDefinition } from '../errors.js';

/** Markup that is safe to send. It can be mixed with that of Hono's `html`, in both directions. */
export interface Html {
  /** Marks the text as markup that must not be escaped again. */
  readonly isEscaped: true;
  /** Returns the markup. */
  toString(): string;
}

// Hono's helper makes a String object of each piece, which takes most of the time of a cached page.
class Markup implements Html {
  readonly isEscaped = true;

  constructor(readonly text: string) {}

  toString(): string {
    return this.text;
  }
}

const SPECIAL = /[&<>"']/;
const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

const escape = (text: string) =>
  SPECIAL.test(text) ? text.replace(/[&<>"']/g, (special) => ENTITIES[special]!) : text;

/** Escapes text and passes markup through. A boolean gives an empty string, so that `condition && html` works. */
export function markupOf(content: unknown): string {
  if (typeof content === 'string') return escape(content);
  if (content instanceof Markup) return content.text;
  if (typeof content === 'boolean') return '';
  if (Array.isArray(content)) return content.reduce<string>((text, member) => text + markupOf(member), '');
  if (content instanceof String && 'isEscaped' in content) return content.toString();
  if (content instanceof Promise)
    throw invalidDefinition('Formatters, templates and layouts cannot be async. Load data in "beforeShow".');
  return escape(asText(content));
}

/** Wraps a result of `markupOf`, so that it is not escaped again. */
export const trusted = (markup: string): Html => new Markup(markup);

/**
 * Makes markup, escaping every value in it except the result of another `html`. Put attribute values in quotes.
 *
 * @example
 * format: (value) => html`<strong>${value}</strong>`
 */
export function html(strings: TemplateStringsArray, ...values: unknown[]): Html {
  let text = strings[0]!;
  for (let index = 0; index < values.length; index++) text += markupOf(values[index]) + strings[index + 1]!;
  return new Markup(text);
}

/** A row's value as text; binary data in Base64. */
export function asText(value: unknown): string {
  if (typeof value === 'string') return value;
  if (value == null) return '';
  if (value instanceof Uint8Array) return Buffer.from(value).toString('base64');
  if (value instanceof Date) return value.toISOString().slice(0, 19).replace('T', ' ');
  return typeof value === 'object' ? JSON.stringify(value) : (value as number).toString();
}

export type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

/** Leaves out those that are `false` or `undefined`. */
export function attributes(all: Attributes): Html {
  let text = '';
  for (const name in all) {
    const value = all[name];
    if (value !== undefined && value !== false) text += value === true ? ` ${name}` : ` ${name}="${markupOf(value)}"`;
  }
  return new Markup(text);
}

/** `published_at` as "Published at", `author_id` as "Author". */
export function humanize(name: string): string {
  const words =
    name
      .replace(/(?<=.)_id$/i, '')
      .replace(/[_-]+/g, ' ')
      .trim() || name;
  return words.charAt(0).toUpperCase() + words.slice(1);
}
