import { RequestError } from './errors.js';
import { formPage } from './forms/form-page.js';
import { serveUpload } from './forms/uploads.js';
import { isAuthorized, mayView } from './http/access.js';
import { respond } from './http/respond.js';
import { pageResponse } from './http/responses.js';
import type { Handler, Route } from './http/router.js';
import type { RequestContext } from './http/request-context.js';
import type { SavedQuery } from './saved/saved-query.js';
import { searchPage } from './search/search-page.js';
import { selectPage } from './select/select-page.js';
import { ASSETS } from './views/assets.js';
import { html, type Html } from './views/html.js';
import { headingOf } from './views/layout.js';
import { mayFollow } from './views/links.js';

async function isListed(ctx: RequestContext, query: SavedQuery): Promise<boolean> {
  if (query.type === 'form') return mayFollow(ctx, { query: query.name });
  if (query.type === 'select') {
    const markers = [...query.markers.values()];
    const needsValue = markers.some((marker) => marker.required && marker.value === undefined && !marker.default);
    if (query.definition.view === 'none' || needsValue) return false;
  }
  return mayView(ctx, query);
}

const indexPage: Handler = async (ctx) => {
  const tiles: Html[] = [];
  for (const query of (await ctx.site.catalog.list()).usable.values()) {
    if (!(await isListed(ctx, query))) continue;
    const { title, description } = headingOf(ctx, query);
    const label = query.type === 'form' ? `${title}: ${ctx.text('insert')}` : title;
    tiles.push(
      html`<li class="card">
        <h2><a href="${ctx.url(query.name)}">${label}</a></h2>
        <p class="muted">${description}</p>
      </li>`,
    );
  }
  const actions = (await isAuthorized(ctx, { action: 'admin' })) && html`<a href="${ctx.url('admin')}">Admin</a>`;
  const body =
    tiles.length > 0
      ? html`<ul class="tiles">
          ${tiles}
        </ul>`
      : html`<p class="card empty">${ctx.text('noPages')}</p>`;
  return pageResponse(ctx, { title: ctx.text('pages'), actions, body });
};

const queryPage: Handler = async (ctx, { name = '', step }) => {
  const query = await ctx.site.catalog.find(name);
  if (query?.type === 'form') return formPage(ctx, query, step ?? 'insert');
  if (!query || step !== undefined || (query.type === 'select' && query.definition.view === 'none')) return undefined;
  if (ctx.request.method === 'POST') throw new RequestError(405, ctx.text('readOnly'));
  if (query.type === 'select') return selectPage(ctx, query);
  return searchPage(ctx, query, await ctx.site.catalog.select(query.definition.query));
};

const serveAsset: Handler = async (ctx, { name = '' }) => {
  const found = ASSETS.get(name);
  const lasting = { 'cache-control': 'public, max-age=31536000, immutable' };
  return found && respond(ctx, found.body, 200, { 'content-type': `${found.type}; charset=utf-8`, ...lasting });
};

export const PAGE_ROUTES: readonly Route[] = [
  ['GET', '/', indexPage],
  ['GET', '/_assets/:name', serveAsset],
  ['GET', '/_uploads/:name', serveUpload],
  ['GET POST', '/:name', queryPage],
  ['GET POST', '/:name/:step', queryPage],
];
