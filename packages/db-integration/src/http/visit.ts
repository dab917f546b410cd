import type { Label, PageContext, UrlParameters } from '../definitions/common.js';
import { own } from '../definitions/rules.js';
import type { Question, Recording } from '../rendered/recording.js';
import type { SavedSelect } from '../saved/saved-query.js';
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
  /** Set while a page is rendered that may be sent again. */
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

  /** A page of rows learns this way all that does not follow from its address. */
  ask<Args extends unknown[], Answer>(question: Question<Args, Answer>, ...args: Args): Answer | Awaited<Answer> {
    return this.askCached(undefined, question, ...args);
  }

  /** For a question that need not be asked again until the cached rows of `source` are invalidated. */
  askCached<Args extends unknown[], Answer>(
    source: SavedSelect | undefined,
    question: Question<Args, Answer>,
    ...args: Args
  ): Answer | Awaited<Answer> {
    if (!this.recording) return question(this, ...args);
    return this.recording.ask(this, { question: question as Question, args, source }) as Answer;
  }

  /** For a function of the host. */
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
      (own(texts, this.language) ?? own(texts, primary))?.[key] ?? (own(BUILT_IN_TEXTS, primary) ?? ENGLISH)[key];
    if (!values) return text;
    return text.replace(/\{(\w+)\}/g, (placeholder, name: string) => String(own(values, name) ?? placeholder));
  }
}
