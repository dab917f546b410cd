import type { Database } from '@unstale/dbal';
import type { CacheManager } from '@unstale/manager';
import type { Texts } from '../views/texts.js';
import type { Awaitable, Content, Label, LabelledLink, PageContext, WriteAction } from './common.js';
import type { CustomFieldType } from './forms.js';
import type { Hooks } from './hooks.js';
import type { Marker, QueryDefinition } from './queries.js';

/** What a request wants to do. `admin` covers everything under `/admin`; `view` is asked for protected selects. */
export type Access =
  | { readonly action: 'admin'; readonly query?: undefined }
  | { readonly action: 'view' | WriteAction; readonly query: string };

/** The part of a nodemailer transport that notices use. */
export interface MailTransport {
  sendMail(message: { from: string; to: string; subject: string; text: string; html: string }): Promise<unknown>;
}

export interface LayoutView {
  readonly title: string;
  /** The built-in style sheet's link. */
  readonly head: Content;
  /** The page from its heading on. */
  readonly body: Content;
}

export interface DbIntegrationOptions {
  readonly db: Database;
  /** A manager that has the `dbIntegration` extension. */
  readonly caches: CacheManager;
  /** By name, which is also the page's path. */
  readonly queries?: Readonly<Record<string, QueryDefinition>>;
  /** Further databases. Saved queries know them by these names alone; `db` is `default`. */
  readonly connections?: Readonly<Record<string, Database>>;
  /** Without it, the admin and all writes are closed. Anything but `true` refuses. */
  readonly authorize?: (request: Request, access: Access) => Awaitable<boolean>;
  /** Settings for the markers of every select. */
  readonly markers?: Readonly<Record<string, Marker>>;
  readonly hooks?: Hooks;
  readonly fieldTypes?: Readonly<Record<string, CustomFieldType>>;
  readonly title?: Label;
  readonly menu?: readonly LabelledLink[];
  /** The first is the fallback. Default: `en`, and the languages of the labels in `queries`. */
  readonly languages?: readonly string[];
  /** Replaces or translates the built-in texts, by language. */
  readonly texts?: Readonly<Record<string, Partial<Texts>>>;
  /** Gives the whole document around every page outside the admin. */
  readonly layout?: (view: LayoutView, context: PageContext) => Content;
  /** The path under which visitors reach the application, for a host that cannot tell it. */
  readonly basePath?: string;
  /** Default: 100. */
  readonly maxPageSize?: number;
  /** Default: 100,000. */
  readonly maxExportRows?: number;
  /** `maxBytes` is for each file; default 5 MiB. */
  readonly uploads?: { readonly directory: string; readonly maxBytes?: number };
  readonly mail?: { readonly transport: MailTransport; readonly from: string };
  /** A table of a further connection is written `connection.table`. */
  readonly admin?: {
    /** The tables whose records can be managed. Default: all. */
    readonly tables?: readonly string[];
    /** The tables whose columns can be added and dropped. Default: none. */
    readonly alterableTables?: readonly string[];
  };
  /** Gets the failures whose details visitors are not shown. Default: `console.error`. */
  readonly onError?: (error: unknown, request: Request) => void;
}
