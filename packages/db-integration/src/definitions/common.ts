import type { Html } from '../views/html.js';

export type Awaitable<Value> = Value | PromiseLike<Value>;
export type Row = Record<string, unknown>;
export type Scalar = string | number | bigint | boolean;

/** A text, or one text for each language: `{ en: 'Title', de: 'Titel' }`. */
export type Label = string | Readonly<Record<string, string>>;

/** Markup made with `html`. Anything else is shown as text. */
export type Content = Html | Scalar | null | undefined | readonly Content[];

export type UrlParameters = Readonly<Record<string, unknown>>;

/** What every hook and function option is told. */
export interface PageContext {
  readonly request: Request;
  /** The saved query's name. */
  readonly query: string;
  readonly language: string;
  /** The address of one of the application's pages, wherever it is mounted: `url('people', { name: 'Ann' })`. */
  readonly url: (path: string, parameters?: UrlParameters) => string;
}

export type WriteAction = 'insert' | 'edit' | 'delete';

export interface QueryLink {
  readonly query: string;
  /** For a form. Default: `insert`. */
  readonly action?: WriteAction;
  /** For each parameter of the target, the column that gives its value. */
  readonly params?: Readonly<Record<string, string>>;
}

/** Another saved query, or a function that gives an address. */
export type Link = QueryLink | ((row: Row, context: PageContext) => string | undefined);

export interface LabelledLink {
  readonly label: Label;
  readonly to: Link;
}

export interface Choice {
  readonly value: string | number;
  readonly label: Label;
}

/** The rows of a saved select. `value` and `label` default to its first and second column. */
export interface QueryChoices {
  readonly query: string;
  readonly value?: string;
  readonly label?: string;
}

export type Choices = readonly (string | number | Choice)[] | QueryChoices;

/** A statement with named parameters, and their values. */
export interface BoundQuery {
  readonly sql: string;
  readonly params: Record<string, Scalar | null | readonly Scalar[]>;
}
