import { type PageAddress, RenderContext } from '../http/render-context.js';
import type { RequestContext } from '../http/request-context.js';
import { documentResponse } from '../http/responses.js';
import type { SavedQuery, SavedSelect } from '../saved/saved-query.js';
import { isListParameter } from '../select/list-state.js';
import { type Page, renderDocument } from '../views/layout.js';
import { queriesOfSharedPage } from './shareable.js';

/** The page of a select, or of a search above it. */
export interface ListPage<Query extends SavedQuery> {
  readonly query: Query;
  readonly select: SavedSelect;
}

export type Renderer<Query extends SavedQuery> = (
  ctx: RenderContext,
  page: ListPage<Query>,
) => Promise<{ page: Page; status: number }>;

interface Rendered {
  readonly document: string;
  readonly status: number;
}

/**
 * Sends a page from the cache if it is the same for every visitor, and otherwise renders it from cached rows. The
 * loader sees only what is in the key, and the framework tracks the rows that it reads.
 */
export async function cachedPage<Query extends SavedQuery>(
  ctx: RequestContext,
  listPage: ListPage<Query>,
  render: Renderer<Query>,
): Promise<Response> {
  async function renderWith(context: RenderContext): Promise<Rendered> {
    const { page, status } = await render(context, listPage);
    return { document: await renderDocument(context, page), status };
  }
  const { site, location, language, locales, parameters } = ctx;
  // Each unknown parameter, such as a campaign's, would otherwise store a page of its own.
  const isKnown = (name: string) =>
    name === 'lang' || listPage.select.markers.has(name) || isListParameter(listPage.select, name);
  const queries =
    !ctx.isAdmin && [...parameters.keys()].every(isKnown) && (await queriesOfSharedPage(site, listPage.query));

  let rendered: Rendered | undefined;
  if (queries) {
    const address: PageAddress = { location, search: parameters.toString(), language, locales };
    const definitions = queries.map(({ name, definition }) => [name, definition]);
    const stored = await site.cache.getOrSet('page', [address, definitions], async () => {
      const shared = new RenderContext(site, address);
      rendered = await renderWith(shared);
      return shared.isRepeatable && rendered.status !== 400 ? rendered : undefined;
    });
    rendered = stored ?? rendered;
  }
  const { document, status } = rendered ?? (await renderWith(ctx));
  return documentResponse(ctx, document, status);
}
