import type { Duration } from '@unstale/core';
import type { Awaitable, Choices, Content, Label, LabelledLink, Link, PageContext, Row, Scalar } from './common.js';
import type { FormQuery } from './forms.js';
import type { QueryBase } from './query-base.js';

/** A saved query: a select, a search form or an edit form, told apart by `type`. */
export type QueryDefinition = SelectQuery | SearchQuery | FormQuery;

export const MARKER_TYPES = ['text', 'integer', 'number', 'boolean', 'date', 'datetime'] as const;
export const EXPORT_FORMATS = ['csv', 'xml', 'json'] as const;
export const SEARCH_FIELD_TYPES = ['text', 'select', 'radio', 'checkbox', 'date', 'hidden'] as const;

export type ExportFormat = (typeof EXPORT_FORMATS)[number];
export type MarkerInput = Scalar | null | undefined | readonly Scalar[];
type Provided = MarkerInput | ((context: PageContext) => Awaitable<MarkerInput>);

/** The settings of a marker such as `###WFQBE_NAME###`, whose value is always bound as a parameter. */
export interface Marker {
  /**
   * The type that the value must have. A request with another value is refused. Default: that of
   * what the SQL compares the marker with, or else text.
   */
  readonly type?: (typeof MARKER_TYPES)[number];
  /**
   * Refuses a request that has no value for the marker. Otherwise its condition is left out of the SQL. Default: false,
   * but true with `view: 'details'`.
   */
  readonly required?: boolean;
  /** Used when the visitor gives nothing. */
  readonly default?: Provided;
  /** Sets the value on the server. What the visitor sends is ignored, and its conditions are never left out. */
  readonly value?: Provided;
  /** Lets `%` and `_` in the value act as wildcards of LIKE. Default: false. */
  readonly wildcards?: boolean;
}

export interface CellContext extends PageContext {
  /** The whole row, hidden columns included. */
  readonly row: Row;
  /** The row's place on the page, from 0. */
  readonly index: number;
  /** Whether the row is the last on the page. */
  readonly isLast: boolean;
}

/** How one column of a select is shown. */
export interface ColumnOptions {
  /** The column's heading. Default: its name. */
  readonly label?: Label;
  /**
   * Leaves the column out of pages and exports. Functions and links still get its value. Default: true only for a name
   * such as `password`.
   */
  readonly hidden?: boolean;
  /** Leaves a cell blank when its value equals the one above. Default: false. */
  readonly blankRepeats?: boolean;
  /** Shows the value as an image: image bytes, an address, or the names of uploaded files. Default: false. */
  readonly image?: boolean;
  /** Turns each cell into a link. */
  readonly link?: Link;
  /** Returns a cell's content. It cannot be async, and exports do not use it. Default: the value as text. */
  format?(value: unknown, context: CellContext): Content;
}

export interface TemplateView {
  /** The rows of this page, hidden columns included. */
  readonly rows: readonly Row[];
  /** The visible columns. */
  readonly columns: readonly {
    /** The column's name in the result. */
    readonly name: string;
    /** Its heading, in the page's language. */
    readonly label: string;
  }[];
  /** The number of rows on all pages together. */
  readonly total: number;
  /** A cell as the built-in table shows it: formatted, linked, blank if repeated. */
  readonly cell: (index: number, column: string) => Content;
}

/** A saved query that shows the rows of a SELECT, as a paged list or as one record. */
export interface SelectQuery extends QueryBase {
  readonly type: 'select';
  /** A SELECT in MySQL's dialect, which may hold markers such as `###WFQBE_NAME###`. It cannot write or lock. */
  readonly sql: string;
  /** The name of one of the `connections`. Default: `db`. */
  readonly connection?: string;
  /** The markers' settings, by name in lower case: `name` for `###WFQBE_NAME###`. */
  readonly markers?: Readonly<Record<string, Marker>>;
  /**
   * `details` shows one record, and makes the markers required. `none` gives the query no page of its own. Default:
   * `list`.
   */
  readonly view?: 'list' | 'details' | 'none';
  /** Makes reading it need `authorize`. Default: false, so anyone can read it. */
  readonly protected?: boolean;
  /** How columns are shown, by their names in the result. */
  readonly columns?: Readonly<Record<string, ColumnOptions>>;
  /** The columns that visitors may sort by, or `true` for all visible ones. Default: none. */
  readonly sortable?: boolean | readonly string[];
  /** The number of rows on a page. Default: 20, or `maxPageSize` if that is less. */
  readonly pageSize?: number;
  /** Replaces the built-in text that is shown when there are no rows. */
  readonly emptyText?: Label;
  /** Links that are shown with each row. */
  readonly rowLinks?: readonly LabelledLink[];
  /** Links that are shown beside the title. */
  readonly links?: readonly LabelledLink[];
  /** The downloads on offer, or `false` for none. Default: CSV, XML and JSON. */
  readonly export?:
    | false
    | {
        /** The formats on offer. Default: all three. */
        readonly formats?: readonly ExportFormat[];
        /** The name of another saved select, whose rows are exported instead. */
        readonly query?: string;
      };
  /** How the rows are cached, or `false` to read them on every request. Default: cached until a write changes them. */
  readonly cache?:
    | false
    | {
        /** How long the rows are kept. Default: the `defaultLifetime` of the cache `db_integration`. */
        readonly lifetime?: Duration;
        /** Further tags for the rows, for use with `flushByTag`. */
        readonly tags?: readonly string[];
      };
  /** Shows the statement, its values and its errors to every visitor. Default: false. */
  readonly debug?: boolean;
  /** Returns markup that replaces the built-in table or details. It cannot be async. */
  readonly template?: (view: TemplateView, context: PageContext) => Content;
}

export interface SearchField {
  /** The control. Default: `select` with `options`, `date` or `checkbox` for a date or boolean marker, else `text`. */
  readonly type?: (typeof SEARCH_FIELD_TYPES)[number];
  /** The field's label. Default: the marker's name in words. */
  readonly label?: Label;
  /** A hint that is shown below the control. */
  readonly help?: Label;
  /** The options of a `select` or `radio`. With them, a `checkbox` becomes a group; put its marker in `IN (…)`. */
  readonly options?: Choices;
  /** What a single checkbox sends (default `1`), or a hidden field's first value. */
  readonly value?: string | number;
}

/** A saved query that shows a search form for the markers of a select, and that select's rows. */
export interface SearchQuery extends QueryBase {
  readonly type: 'search';
  /** The select whose rows appear under the form. */
  readonly query: string;
  /** By marker name. Default: a field for each marker that visitors may set. */
  readonly fields?: Readonly<Record<string, SearchField>>;
}
