import type { Awaitable, Choices, Content, Label, LabelledLink, Link, PageContext, Row, Scalar } from './common.js';
import type { FormQuery } from './forms.js';
import type { Hooks } from './hooks.js';

export type QueryDefinition = SelectQuery | SearchQuery | FormQuery;

export interface QueryBase {
  readonly title?: Label;
  readonly description?: Label;
  readonly hooks?: Hooks;
}

export const MARKER_TYPES = ['text', 'integer', 'number', 'boolean', 'date', 'datetime'] as const;
export const EXPORT_FORMATS = ['csv', 'xml', 'json'] as const;
export const SEARCH_FIELD_TYPES = ['text', 'select', 'radio', 'checkbox', 'date', 'hidden'] as const;

export type ExportFormat = (typeof EXPORT_FORMATS)[number];
export type MarkerInput = Scalar | null | undefined | readonly Scalar[];
type Provided = MarkerInput | ((context: PageContext) => Awaitable<MarkerInput>);

export interface Marker {
  readonly type?: (typeof MARKER_TYPES)[number];
  /** Without a value, the request is refused. Otherwise the marker's condition drops out. */
  readonly required?: boolean;
  /** Used when the visitor gives nothing. */
  readonly default?: Provided;
  /** Set by the server: what the visitor sends is ignored, and its conditions never drop out. */
  readonly value?: Provided;
  /** Lets `%` and `_` in the value act as wildcards of LIKE. */
  readonly wildcards?: boolean;
}

export interface CellContext extends PageContext {
  readonly row: Row;
  /** The row's place on the page, from 0. */
  readonly index: number;
  readonly isLast: boolean;
}

export interface ColumnOptions {
  readonly label?: Label;
  /** Left out of pages and exports, as a `…password` column is by default. Functions and links still get its value. */
  readonly hidden?: boolean;
  /** Leaves a cell blank when its value equals the one above. */
  readonly blankRepeats?: boolean;
  readonly link?: Link;
  format?(value: unknown, context: CellContext): Content;
}

export interface TemplateView {
  readonly rows: readonly Row[];
  /** The visible columns. */
  readonly columns: readonly { readonly name: string; readonly label: string }[];
  readonly total: number;
  /** A cell as the built-in table shows it: formatted, linked, blank if repeated. */
  readonly cell: (index: number, column: string) => Content;
}

export interface SelectQuery extends QueryBase {
  readonly type: 'select';
  readonly sql: string;
  readonly connection?: string;
  /** By name in lower case: `name` for `###WFQBE_NAME###`. */
  readonly markers?: Readonly<Record<string, Marker>>;
  /** `details` shows one record, and makes the markers required. `none` gives the query no page of its own. */
  readonly view?: 'list' | 'details' | 'none';
  /** Reading it needs `authorize` too. */
  readonly protected?: boolean;
  readonly columns?: Readonly<Record<string, ColumnOptions>>;
  /** The columns that visitors may sort by, or `true` for all visible ones. */
  readonly sortable?: boolean | readonly string[];
  readonly pageSize?: number;
  readonly emptyText?: Label;
  /** Shown with each row. */
  readonly rowLinks?: readonly LabelledLink[];
  /** Shown beside the title. */
  readonly links?: readonly LabelledLink[];
  readonly export?: false | { readonly formats?: readonly ExportFormat[]; readonly query?: string };
  readonly cache?: false | { readonly lifetime?: number; readonly tags?: readonly string[] };
  /** Shows the statement, its values and its errors to every visitor. */
  readonly debug?: boolean;
  /** Takes the place of the table. */
  readonly template?: (view: TemplateView, context: PageContext) => Content;
}

export interface SearchField {
  readonly type?: (typeof SEARCH_FIELD_TYPES)[number];
  readonly label?: Label;
  readonly help?: Label;
  /** For `select` and `radio`. With them, `checkbox` is a group, whose marker belongs in `IN (…)`. */
  readonly options?: Choices;
  /** What a single checkbox sends (default `1`), or a hidden field's first value. */
  readonly value?: string | number;
}

export interface SearchQuery extends QueryBase {
  readonly type: 'search';
  /** The select whose rows appear under the form. */
  readonly query: string;
  /** By marker name. Default: a field for each marker that visitors may set. */
  readonly fields?: Readonly<Record<string, SearchField>>;
}
