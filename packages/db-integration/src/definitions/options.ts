import type { Database } from '@unstale/dbal';
import type { CacheManager } from '@unstale/manager';
import type { Texts } from '../views/texts.js';
import type { Awaitable, Content, Label, LabelledLink, PageContext, WriteAction } from './common.js';
import type { CustomFieldType } from './forms.js';
import type { Hooks } from './hooks.js';
import type { Marker, QueryDefinition } from './queries.js';

/** What a request wants to do, as `authorize` receives it. */
export type Access =
  | {
      /** The request is for a page under `/admin`. */
      readonly action: 'admin';
      /** Never set for the admin. */
      readonly query?: undefined;
    }
  | {
      /** `view` for reading a protected select, or the write that a form is asked for. */
      readonly action: 'view' | WriteAction;
      /** The saved query's name. */
      readonly query: string;
    };

/** The part of a nodemailer transport that notices use. */
export interface MailTransport {
  /** Sends one message. A rejection goes to `onError`. */
  sendMail(message: {
    /** The sender, from the `mail` option. */
    from: string;
    /** One recipient. */
    to: string;
    /** The subject line. */
    subject: string;
    /** The body as plain text. */
    text: string;
    /** The body as HTML. */
    html: string;
  }): Promise<unknown>;
}

export interface LayoutView {
  /** The page's title, as plain text. */
  readonly title: string;
  /** The `<link>` to the built-in style sheet, for the document's head. */
  readonly head: Content;
  /** The page's heading and content. */
  readonly body: Content;
}

/** The options of `createDbIntegration`. */
export interface DbIntegrationOptions {
  /** The default database. Queries made in the admin are stored there too. */
  readonly db: Database;
  /** A manager that has the `dbIntegration` extension. */
  readonly caches: CacheManager;
  /** The saved queries by name. The name is also the page's path. */
  readonly queries?: Readonly<Record<string, QueryDefinition>>;
  /** Further databases, by the names that saved queries use for them. `db` is named `default`. */
  readonly connections?: Readonly<Record<string, Database>>;
  /**
   * Decides access to the admin, forms and protected selects. Anything but `true` refuses. Default: all are refused.
   */
  readonly authorize?: (request: Request, access: Access) => Awaitable<boolean>;
  /** Settings for the markers of every select. */
  readonly markers?: Readonly<Record<string, Marker>>;
  /** Hooks for every saved query. They run before the query's own. */
  readonly hooks?: Hooks;
  /** Your own field types, by the name that a form field gives as its `type`. */
  readonly fieldTypes?: Readonly<Record<string, CustomFieldType>>;
  /** The application's name in the built-in layout. Default: "DB Integration". */
  readonly title?: Label;
  /** The links in the built-in layout's header. Default: none. */
  readonly menu?: readonly LabelledLink[];
  /**
   * The language codes on offer; the first is the fallback. Default: `en`, and every language that `texts` or a label
   * uses.
   */
  readonly languages?: readonly string[];
  /** Replaces or translates the built-in texts, by language. */
  readonly texts?: Readonly<Record<string, Partial<Texts>>>;
  /**
   * Returns the whole HTML document for every page outside the admin. It cannot be async. Default: the built-in layout.
   */
  readonly layout?: (view: LayoutView, context: PageContext) => Content;
  /**
   * The path under which visitors reach the application, such as `/tools/db`. Default: derived from each request's URL.
   */
  readonly basePath?: string;
  /** The most rows on a page that a visitor can ask for. Default: 100. */
  readonly maxPageSize?: number;
  /** The most rows in an export. A larger one is refused. Default: 100,000. */
  readonly maxExportRows?: number;
  /** Where uploaded files go. Required for `upload` fields. */
  readonly uploads?: {
    /** The folder for the files. It is created if it is missing. */
    readonly directory: string;
    /** The largest size of one file. Default: 5 MiB. */
    readonly maxBytes?: number;
  };
  /** How notices are sent. Required for a form with `notify`. */
  readonly mail?: {
    /** A nodemailer transport, or anything with the same `sendMail`. */
    readonly transport: MailTransport;
    /** The sender's address. */
    readonly from: string;
  };
  /** Limits what the admin can change. Write a table of a further connection as `connection.table`. */
  readonly admin?: {
    /** The tables whose records can be managed. Default: all. */
    readonly tables?: readonly string[];
    /** The tables whose columns can be added and dropped. Default: none. */
    readonly alterableTables?: readonly string[];
  };
  /** Gets the failures whose details visitors are not shown. Default: `console.error`. */
  readonly onError?: (error: unknown, request: Request) => void;
}
