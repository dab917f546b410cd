import type { Label, PageContext, UrlParameters } from '../definitions/common.js';
import { getOwn } from '../definitions/rules.js';
import type { Site } from '../site.js';
import { asText } from '../views/html.js';
import { GERMAN } from '../views/german-texts.js';
import { ENGLISH, type Texts } from '../views/texts.js';
import { primaryLanguage, translate } from './language.js';

export interface Location {
  /** The path from the requested page to the application's root: `/tools/db`, `.` or `../..`. */
  readonly root: string;
  /** The requested page's path from there, without a leading slash. */
  readonly path: string;
}

/** All that a page may know of a request without the host's help. It is plain data, and part of a cached page's key. */
export interface PageAddress {
  readonly location: Location;
  /** The query string. */
  readonly search: string;
  readonly language: string;
  /** The locales in which typed numbers and dates are read. */
  readonly locales: readonly string[];
}

const encode = (text: string) => (/^[\w.-]*$/.test(text) ? text : encodeURIComponent(text.toWellFormed()));

/** Each pair starts with `&`. */
function pairsOf(name: string, value: unknown): string {
  if (Array.isArray(value)) return value.map((member) => pairsOf(name, member)).join('');
  return value == null ? '' : `&${encode(name)}=${encode(asText(value))}`;
}

const searchOf = (parameters: UrlParameters) =>
  Object.keys(parameters).reduce((search, name) => search + pairsOf(name, parameters[name]), '');

/**
 * What rendering a page needs. It is made from a `PageAddress` alone and holds no request, so a page that is rendered
 * with it cannot depend on who asked. `RequestContext` adds the request.
 */
export class RenderContext {
  readonly location: Location;
  readonly parameters: URLSearchParams;
  readonly locales: readonly string[];
  language: string;
  /** The language named in the address, which links then carry along. */
  private readonly chosenLanguage?: string;
  /** Set once `authorize` has let the request into the admin. */
  isAdmin = false;
  /** Cleared by a statement whose rows can change without a write, such as one that calls NOW(). */
  isRepeatable = true;

  constructor(
    readonly site: Site,
    { location, search, language, locales }: PageAddress,
  ) {
    this.location = location;
    this.parameters = new URLSearchParams(search);
    this.language = language;
    this.locales = locales;
    this.chosenLanguage = site.languages.find((offered) => offered === this.parameters.get('lang'));
  }

  readonly url = (path: string, parameters: UrlParameters = {}): string => {
    const language = parameters.lang === undefined ? pairsOf('lang', this.chosenLanguage) : '';
    return this.address(path, searchOf(parameters) + language);
  };

  /** This page's address with some parameters replaced; `undefined` removes one. */
  urlWith(changes: UrlParameters = {}): string {
    let search = '';
    for (const [name, value] of this.parameters) if (!Object.hasOwn(changes, name)) search += pairsOf(name, value);
    return this.address(this.location.path, search + searchOf(changes));
  }

  private address(path: string, search: string): string {
    const { root } = this.location;
    const page = path === '' && root.startsWith('/') ? root : `${root}/${path.replace(/^\/+/, '')}`;
    return search === '' ? page : `${page}?${search.slice(1)}`;
  }

  /** The argument of every hook and other function of the host, so none can run without a request. */
  hostContext({ name }: { readonly name: string }): PageContext {
    throw new Error(`A page that all visitors share called a function of the host, in "${name}".`);
  }

  label(label: Label): string {
    return translate(label, this.language, this.site.languages[0]!);
  }

  text(key: keyof Texts, values?: Readonly<Record<string, string | number | bigint>>): string {
    const primary = primaryLanguage(this.language);
    const { texts } = this.site.options;
    const text =
      (getOwn(texts, this.language) ?? getOwn(texts, primary))?.[key] ?? (primary === 'de' ? GERMAN : ENGLISH)[key];
    if (!values) return text;
    return text.replace(/\{(\w+)\}/g, (placeholder, name: string) => String(getOwn(values, name) ?? placeholder));
  }
}
