import type { Content } from '../definitions/common.js';
import { requireAccess, mayView } from '../http/access.js';
import type { Visit } from '../http/visit.js';
import type { SavedSelect } from '../saved/saved-query.js';
import { headingOf } from '../views/layout.js';
import { followable, renderLinks } from '../views/links.js';
import { exportRows } from './export.js';
import { readParameter } from './list-state.js';
import { requireMarkers } from './marker-values.js';
import { renderResults } from './results.js';
import { Selection } from './selection.js';

export async function selectPage(visit: Visit, select: SavedSelect): Promise<Response> {
  const download = await authorizeOrExport(visit, select);
  if (download) return download;
  const markers = await requireMarkers(visit, select, visit.parameters);
  return visit.site.pages.serve(visit, { query: select, select, markers }, async () => {
    const { body, status } = await renderResults(visit, await Selection.of(visit, select, markers));
    return { page: { ...headingOf(visit, select), actions: await pageLinks(visit, select), body }, status };
  });
}

/** Throws unless the visitor may view the select. Returns the export's response if the URL asks for one. */
export async function authorizeOrExport(visit: Visit, select: SavedSelect): Promise<Response | undefined> {
  await requireAccess(visit, mayView(visit, select));
  visit.debug = select.definition.debug === true;
  const format = readParameter(visit, select, 'format')?.toLowerCase() ?? 'html';
  return format === 'html' ? undefined : exportRows(visit, select, format);
}

export async function pageLinks(visit: Visit, select: SavedSelect): Promise<Content> {
  return renderLinks(visit, select.name, await followable(visit, select.definition.links), {});
}
