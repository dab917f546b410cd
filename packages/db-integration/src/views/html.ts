import { html as template } from 'hono/html';
import type { Content } from '../definitions/common.js';

/** Markup that is safe to send. */
export interface Html {
  readonly isEscaped: true;
  toString(): string;
}

/**
 * Makes markup, escaping every value in it except the result of another `html`.
 *
 * @example
 * format: (value) => html`<strong>${value}</strong>`
 */
export const html = template as (strings: TemplateStringsArray, ...values: unknown[]) => Html;

export const markupOf = (content: Content): string => html`${content}`.toString();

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
export const attributes = (all: Attributes): Html[] =>
  Object.entries(all).flatMap(([name, value]) => {
    if (value === undefined || value === false) return [];
    return value === true ? html` ${name}` : html` ${name}="${value}"`;
  });

/** `published_at` as "Published at", `author_id` as "Author". */
export function humanize(name: string): string {
  const words =
    name
      .replace(/(?<=.)_id$/i, '')
      .replace(/[_-]+/g, ' ')
      .trim() || name;
  return words.charAt(0).toUpperCase() + words.slice(1);
}
