import type { Label, PageContext, UrlParameters } from '../definitions/common.js';
import { own } from '../definitions/rules.js';
import type { Site } from '../site.js';
import { asText } from '../views/html.js';
import { BUILT_IN_TEXTS, ENGLISH, type Texts } from '../views/texts.js';
import { negotiateLanguage, primaryLanguage, translate } from './language.js';

export interface Location {
  /** What leads from the requested page to the application's top: `/tools/db`, `.` or `../..`. */
  readonly root: string;
  /** The requested page's path from there, without a leading slash. */
  readonly path: string;
}

/** One request, with its language and its place in the application. */
export class Visit {
  readonly parameters: URLSearchParams;
  language: string;
  /** The response's Set-Cookie header. */
  cookie?: string;
  /** Set once `authorize` has let the request into the admin. */
  isAdmin = false;
  /** Whether a failure's message may be shown. */
  debug = false;

  constructor(
    readonly site: Site,
    readonly request: Request,
    readonly location: Location,
  ) {
    const start = request.url.indexOf('?');
    this.parameters = new URLSearchParams(start === -1 ? '' : request.url.slice(start).split('#', 1)[0]);
    this.language = this.chosenLanguage ?? negotiateLanguage(request.headers.get('accept-language'), site.languages);
  }

  /** The language named in the address, which links then carry along. */
  get chosenLanguage(): string | undefined {
    const chosen = this.parameters.get('lang');
    return chosen !== null && this.site.languages.includes(chosen) ? chosen : undefined;
  }

  readonly url = (path: string, parameters: UrlParameters = {}): string => {
    const search = new URLSearchParams();
    for (const [name, values] of Object.entries(parameters)) {
      for (const value of [values].flat()) if (value != null) search.append(name, asText(value));
    }
    if (!search.has('lang') && this.chosenLanguage) search.set('lang', this.chosenLanguage);
    const { root } = this.location;
    const address = path === '' && root.startsWith('/') ? root : `${root}/${path.replace(/^\/+/, '')}`;
    return search.size > 0 ? `${address}?${search.toString()}` : address;
  };

  /** This page's address with some parameters replaced; `undefined` removes one. */
  urlWith(changes: UrlParameters = {}): string {
    const current = [...new Set(this.parameters.keys())].map((name) => [name, this.parameters.getAll(name)] as const);
    return this.url(this.location.path, { ...Object.fromEntries(current), ...changes });
  }

  context(query: { readonly name: string }): PageContext {
    return { request: this.request, query: query.name, language: this.language, url: this.url };
  }

  label(label: Label): string {
    return translate(label, this.language, this.site.languages[0]!);
  }

  text(key: keyof Texts, values: Readonly<Record<string, string | number | bigint>> = {}): string {
    const primary = primaryLanguage(this.language);
    const { texts } = this.site.options;
    const text =
      (own(texts, this.language) ?? own(texts, primary))?.[key] ?? (own(BUILT_IN_TEXTS, primary) ?? ENGLISH)[key];
    return text.replace(/\{(\w+)\}/g, (placeholder, name: string) => String(own(values, name) ?? placeholder));
  }
}
