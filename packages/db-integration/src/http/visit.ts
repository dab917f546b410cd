import type { Label, PageContext, UrlParameters } from '../definitions/common.js';
import { getOwn } from '../definitions/rules.js';
import type { Question, Recording } from '../rendered/recording.js';
import type { SavedSelect } from '../saved/saved-query.js';
import type { Site } from '../site.js';
import { asText } from '../views/html.js';
import { BUILT_IN_TEXTS, ENGLISH, type Texts } from '../views/texts.js';
import { negotiateLanguage, primaryLanguage, translate } from './language.js';

export interface Location {
  /** The path from the requested page to the application's root: `/tools/db`, `.` or `../..`. */
  readonly root: string;
  /** The requested page's path from there, without a leading slash. */
  readonly path: string;
}

const encode = (text: string) => (/^[\w.-]*$/.test(text) ? text : encodeURIComponent(text.toWellFormed()));

/** Each pair starts with `&`. */
function pairsOf(name: string, value: unknown): string {
  if (Array.isArray(value)) return value.map((member) => pairsOf(name, member)).join('');
  return value == null ? '' : `&${encode(name)}=${encode(asText(value))}`;
}

const searchOf = (parameters: UrlParameters) =>
  Object.keys(parameters).reduce((search, name) => search + pairsOf(name, parameters[name]), '');

/** One request, with its language and its place in the application. */
export class Visit {
  readonly parameters: URLSearchParams;
  language: string;
  /** The language named in the address, which links then carry along. */
  private readonly chosenLanguage?: string;
  /** The response's Set-Cookie header. */
  cookie?: string;
  /** Set once `authorize` has let the request into the admin. */
  isAdmin = false;
  /** Whether a failure's message may be shown. */
  debug = false;
  /** Set while a page is being rendered whose HTML may be cached. */
  recording?: Recording;

  constructor(
    readonly site: Site,
    readonly request: Request,
    readonly location: Location,
  ) {
    const start = request.url.indexOf('?');
    this.parameters = new URLSearchParams(start === -1 ? '' : request.url.slice(start).split('#', 1)[0]);
    this.chosenLanguage = site.languages.find((language) => language === this.parameters.get('lang'));
    this.language = this.chosenLanguage ?? negotiateLanguage(request.headers.get('accept-language'), site.languages);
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

  /**
   * Calls `question`. A cacheable page must get every value that does not follow from its URL this way: the call is
   * recorded, and repeated later to check that the cached HTML is still right for another request.
   */
  ask<Args extends unknown[], Answer>(question: Question<Args, Answer>, ...args: Args): Answer | Awaited<Answer> {
    return this.askCached(undefined, question, ...args);
  }

  /** Like `ask`, but the call is repeated only after the cached rows of `source` were invalidated. */
  askCached<Args extends unknown[], Answer>(
    source: SavedSelect | undefined,
    question: Question<Args, Answer>,
    ...args: Args
  ): Answer | Awaited<Answer> {
    if (!this.recording) return question(this, ...args);
    return this.recording.ask(this, { question: question as Question, args, source }) as Answer;
  }

  /** The `PageContext` to pass to a hook or another function of the host application. */
  context(query: { readonly name: string }): PageContext {
    this.recording?.noteHostCall();
    return { request: this.request, query: query.name, language: this.language, url: this.url };
  }

  label(label: Label): string {
    return translate(label, this.language, this.site.languages[0]!);
  }

  text(key: keyof Texts, values?: Readonly<Record<string, string | number | bigint>>): string {
    const primary = primaryLanguage(this.language);
    const { texts } = this.site.options;
    const text =
      (getOwn(texts, this.language) ?? getOwn(texts, primary))?.[key] ??
      (getOwn(BUILT_IN_TEXTS, primary) ?? ENGLISH)[key];
    if (!values) return text;
    return text.replace(/\{(\w+)\}/g, (placeholder, name: string) => String(getOwn(values, name) ?? placeholder));
  }
}
