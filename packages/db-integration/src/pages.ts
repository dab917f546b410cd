import { RequestError } from './errors.js';
import { formPage } from './forms/form-page.js';
import { serveUpload } from './forms/uploads.js';
import { isAuthorized, mayView } from './http/access.js';
import { pageResponse } from './http/responses.js';
import type { Handler, Route } from './http/router.js';
import type { Visit } from './http/visit.js';
import type { SavedQuery } from './saved/saved-query.js';
import { searchPage } from './search/search-page.js';
import { selectPage } from './select/select-page.js';
import { serveAsset } from './views/assets.js';
import { html, type Html } from './views/html.js';
import { headingOf } from './views/layout.js';
import { mayFollow } from './views/links.js';

async function isListed(visit: Visit, query: SavedQuery): Promise<boolean> {
  if (query.type === 'form') return mayFollow(visit, { query: query.name });
  if (query.type === 'select') {
    const markers = [...query.markers.values()];
    const needsValue = markers.some((marker) => marker.required && marker.value === undefined && !marker.default);
    if (query.definition.view === 'none' || needsValue) return false;
  }
  return mayView(visit, query);
}

const indexPage: Handler = async (visit) => {
  const tiles: Html[] = [];
  for (const query of (await visit.site.catalog.list()).usable.values()) {
    if (!(await isListed(visit, query))) continue;
    const { title, description } = headingOf(visit, query);
    const label = query.type === 'form' ? `${title}: ${visit.text('insert')}` : title;
    tiles.push(
      html`<li class="card">
        <h2><a href="${visit.url(query.name)}">${label}</a></h2>
        <p class="muted">${description}</p>
      </li>`,
    );
  }
  const actions = (await isAuthorized(visit, { action: 'admin' })) && html`<a href="${visit.url('admin')}">Admin</a>`;
  const body =
    tiles.length > 0
      ? html`<ul class="tiles">
          ${tiles}
        </ul>`
      : html`<p class="card empty">${visit.text('noPages')}</p>`;
  return pageResponse(visit, { title: visit.text('pages'), actions, body });
};

const queryPage: Handler = async (visit, { name = '', step }) => {
  const query = await visit.site.catalog.find(name, visit);
  if (query?.type === 'form') return formPage(visit, query, step ?? 'insert');
  if (!query || step !== undefined || (query.type === 'select' && query.definition.view === 'none')) return undefined;
  if (visit.request.method === 'POST') throw new RequestError(405, visit.text('readOnly'));
  if (query.type === 'select') return selectPage(visit, query);
  return searchPage(visit, query, await visit.site.catalog.select(query.definition.query, visit));
};

export const PAGE_ROUTES: readonly Route[] = [
  ['GET', '/', indexPage],
  ['GET', '/_assets/:name', serveAsset],
  ['GET', '/_uploads/:name', serveUpload],
  ['GET POST', '/:name', queryPage],
  ['GET POST', '/:name/:step', queryPage],
];
