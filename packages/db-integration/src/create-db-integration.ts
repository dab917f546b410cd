import { checkObject, type Rules } from './definitions/check-object.js';
import type { Hono } from 'hono';
import { ADMIN_ROUTES } from './admin/routes.js';
import type { Row } from './definitions/common.js';
import type { DbIntegrationOptions } from './definitions/options.js';
import type { MarkerInput } from './definitions/queries.js';
import { provided } from './definitions/rules.js';
import { errorResponse, notFound } from './http/responses.js';
import { createRouter, locate } from './http/router.js';
import { RequestContext } from './http/request-context.js';
import { PAGE_ROUTES } from './pages.js';
import { visitorMarkers } from './saved/saved-query.js';
import { requireMarkers } from './select/marker-values.js';
import { Selection } from './select/selection.js';
import { blankRequest, Site } from './site.js';
import { asText } from './views/html.js';

/** A Hono application: call its `fetch`, or mount it in another with `route`. */
export interface DbIntegration extends Hono {
  /**
   * Resolves to all the rows of a saved select, hidden columns included. The caller is trusted, so `authorize` and
   * `permit` are not called. Server-set markers still come from their functions.
   *
   * @throws `INVALID_SAVED_QUERY` if there is no saved select of that name.
   * @throws `INVALID_REQUEST` if a marker is unknown, missing or of the wrong type.
   */
  rows<Result = Row>(
    query: string,
    markers?: Readonly<Record<string, MarkerInput>>,
    options?: {
      /** The request that hooks and marker functions receive. Default: an empty GET request. */
      readonly request?: Request;
    },
  ): Promise<Result[]>;
}

/**
 * Serves saved queries as lists, searches and forms. Pages are cached until a write through `db` changes them.
 *
 * @throws `INVALID_CONFIGURATION` if an option is wrong, or `caches` lacks the `dbIntegration` extension.
 * @throws `INVALID_SAVED_QUERY` if a definition in `queries` is wrong.
 * @example
 * const app = createDbIntegration({ db, caches, queries: {
 *   people: { type: 'select', sql: "SELECT * FROM people WHERE name LIKE '%###WFQBE_NAME###%'" },
 * } });
 * await app.fetch(new Request('http://localhost/people?name=ann'));
 */
export function createDbIntegration(options: DbIntegrationOptions): DbIntegration {
  const site = new Site(options);
  const routes = [...ADMIN_ROUTES, ...PAGE_ROUTES];
  const base = options.basePath?.replace(/\/$/, '');
  const app = createRouter(site, routes, base);
  app.notFound(({ req: { raw } }) => {
    const ctx = new RequestContext(site, raw, locate(site, raw));
    return errorResponse(ctx, notFound(ctx));
  });

  const rows: DbIntegration['rows'] = async <Result>(name: string, markers = {}, { request = blankRequest() } = {}) => {
    const ctx = new RequestContext(site, request, { root: base ?? '', path: name });
    const select = await site.catalog.select(name);
    const known: Rules = Object.fromEntries(visitorMarkers(select).map((marker) => [marker, provided]));
    checkObject(markers, known, `the markers that a caller may set for "${name}"`, 'INVALID_REQUEST');
    const given = Object.entries(markers).flatMap(([marker, values]) =>
      [values]
        .flat()
        .map((value): [string, string] => [marker, asText(typeof value === 'boolean' ? Number(value) : value)]),
    );
    const selection = await Selection.of(
      ctx,
      select,
      await requireMarkers(ctx, select, new URLSearchParams(given), []),
    );
    return (await selection.rows()) as Result[];
  };
  return Object.assign(app, { rows });
}
