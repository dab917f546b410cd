import { cachedPage, type Renderer } from '../cache/cached-page.js';
import type { Content } from '../definitions/common.js';
import { requireAccess, mayView } from '../http/access.js';
import type { RenderContext } from '../http/render-context.js';
import type { RequestContext } from '../http/request-context.js';
import type { SavedSelect } from '../saved/saved-query.js';
import { headingOf } from '../views/layout.js';
import { followable, renderLinks } from '../views/links.js';
import { exportRows } from './export.js';
import { readParameter } from './list-state.js';
import { requireMarkers } from './marker-values.js';
import { renderResults } from './results.js';
import { Selection } from './selection.js';

export async function selectPage(ctx: RequestContext, select: SavedSelect): Promise<Response> {
  return (await authorizeOrExport(ctx, select)) ?? cachedPage(ctx, { query: select, select }, renderSelect);
}

const renderSelect: Renderer<SavedSelect> = async (ctx, { select }) => {
  const markers = await requireMarkers(ctx, select, ctx.parameters);
  const { body, status } = await renderResults(ctx, await Selection.of(ctx, select, markers));
  return { page: { ...headingOf(ctx, select), actions: await pageLinks(ctx, select), body }, status };
};

/** Throws unless the visitor may view the select. Returns the export's response if the URL asks for one. */
export async function authorizeOrExport(ctx: RequestContext, select: SavedSelect): Promise<Response | undefined> {
  await requireAccess(ctx, mayView(ctx, select));
  ctx.debug = select.definition.debug === true;
  const format = readParameter(ctx, select, 'format')?.toLowerCase() ?? 'html';
  return format === 'html' ? undefined : exportRows(ctx, select, format);
}

export async function pageLinks(ctx: RenderContext, select: SavedSelect): Promise<Content> {
  return renderLinks(ctx, select.name, await followable(ctx, select.definition.links), {});
}
