import { requireAccess, isAuthorized } from '../http/access.js';
import { errorResponse, notFound } from '../http/responses.js';
import type { Handler, Route } from '../http/router.js';
import { editQueryPage, newQueryPage } from './builder-page.js';
import { cachesPage } from './caches-page.js';
import { deleteQueryPage, queriesPage } from './queries-page.js';
import { recordFormPage } from './records/edit-page.js';
import { recordsPage } from './records/list-page.js';
import { recordPage } from './records/record-page.js';
import { tablesPage } from './records/tables-page.js';
import { dropColumnPage, structurePage } from './structure-page.js';

const ROUTES: readonly Route[] = [
  ['GET', '', queriesPage],
  ['GET', '/', queriesPage],
  ['GET POST', '/new/:type', newQueryPage],
  ['GET POST', '/queries/:name', editQueryPage],
  ['GET POST', '/queries/:name/delete', deleteQueryPage],
  ['GET POST', '/caches', cachesPage],
  ['GET', '/tables', tablesPage],
  ['GET', '/tables/:connection/:table', recordsPage],
  ['GET', '/tables/:connection/:table/view', recordPage],
  ['GET POST', '/tables/:connection/:table/structure', structurePage],
  ['GET POST', '/tables/:connection/:table/drop', dropColumnPage],
  ['GET POST', '/tables/:connection/:table/:step', recordFormPage],
];

const guarded =
  (handler: Handler): Handler =>
  async (ctx, segments) => {
    await requireAccess(ctx, isAuthorized(ctx, { action: 'admin' }));
    ctx.isAdmin = true;
    ctx.language = 'en';
    const response = (await handler(ctx, segments)) ?? (await errorResponse(ctx, notFound(ctx)));
    response.headers.set('cache-control', 'no-store');
    return response;
  };

/** Every admin page is behind `authorize`, because this is the only place where they become routes. */
export const ADMIN_ROUTES = ROUTES.flatMap(([methods, path, handler]): Route[] => [
  [methods, `/admin${path}`, guarded(handler)],
  ...(methods === 'GET' ? [['POST', `/admin${path}`, guarded(async () => undefined)] as const] : []),
]);
