import type { Html } from '../views/html.js';

export type Awaitable<Value> = Value | PromiseLike<Value>;
export type Row = Record<string, unknown>;
export type Scalar = string | number | bigint | boolean;

/** A text, or one text for each language: `{ en: 'Title', de: 'Titel' }`. */
export type Label = string | Readonly<Record<string, string>>;

/**
 * What a page can show: markup made with `html`, a value that is escaped as text, or an array of these. `null`,
 * `undefined` and booleans show nothing.
 */
export type Content = Html | Scalar | null | undefined | readonly Content[];

export type UrlParameters = Readonly<Record<string, unknown>>;

/** The request's details, which hooks and function options receive. */
export interface PageContext {
  /** The request that is being answered. */
  readonly request: Request;
  /** The saved query's name. */
  readonly query: string;
  /** The page's language, one of the `languages` option. */
  readonly language: string;
  /** The address of one of the application's pages, wherever it is mounted: `url('people', { name: 'Ann' })`. */
  readonly url: (path: string, parameters?: UrlParameters) => string;
}

export type WriteAction = 'insert' | 'edit' | 'delete';

export interface QueryLink {
  /** The name of the saved query that the link leads to. */
  readonly query: string;
  /** Which of a form's pages to open. Default: `insert`. */
  readonly action?: WriteAction;
  /** For each parameter of the target, the column that gives its value. */
  readonly params?: Readonly<Record<string, string>>;
}

/** A link's target: another saved query, or a function that returns an address (`undefined` for no link). */
export type Link = QueryLink | ((row: Row, context: PageContext) => string | undefined);

export interface LabelledLink {
  /** The link's text. */
  readonly label: Label;
  /** Where the link leads. */
  readonly to: Link;
}

export interface Choice {
  /** What the form submits when the option is chosen. */
  readonly value: string | number;
  /** What the visitor sees. */
  readonly label: Label;
}

/** Options that come from the rows of a saved select. */
export interface QueryChoices {
  /** The name of the saved select. It may return at most 1,000 rows. */
  readonly query: string;
  /** The column with each option's value. Default: the first column. */
  readonly value?: string;
  /** The column with each option's label. Default: the first other visible column. */
  readonly label?: string;
}

export type Choices = readonly (string | number | Choice)[] | QueryChoices;

/** A statement with named parameters, and their values. */
export interface BoundQuery {
  /** The statement in MySQL's dialect, with `:name` placeholders. */
  readonly sql: string;
  /** The placeholders' values, by name. */
  readonly params: Record<string, Scalar | null | readonly Scalar[]>;
}
