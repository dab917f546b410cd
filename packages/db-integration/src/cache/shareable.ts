import { checkLinks, type Reference } from '../definitions/check-query.js';
import type { SavedQuery } from '../saved/saved-query.js';
import type { Site } from '../site.js';

const READ_HOOKS = ['permit', 'beforeQuery', 'beforeShow', 'pager'] as const;

/** An instance of a class counts too, because its methods are not among its values. */
function hasFunction(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return typeof value === 'function';
  const isPlain = Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
  return !isPlain || Object.values(value).some(hasFunction);
}

function mustRenderEachTime(query: SavedQuery): boolean {
  if (query.type !== 'select') return hasFunction(query.definition);
  const { cache, debug, protected: isProtected } = query.definition;
  return cache === false || debug || isProtected || hasFunction([query.definition, ...query.markers.values()]);
}

/**
 * The saved queries that a page is rendered from or links to, if no function of the host takes part in it. Otherwise
 * `undefined`.
 */
export async function queriesOfSharedPage(site: Site, page: SavedQuery): Promise<SavedQuery[] | undefined> {
  const { hooks, menu } = site.options;
  if (site.options.layout !== undefined || READ_HOOKS.some((name) => hooks?.[name] !== undefined) || hasFunction(menu))
    return undefined;

  const rendered = new Map([[page.name, page]]);
  const links: Reference[] = checkLinks(menu, 'menu');
  for (const query of rendered.values()) {
    if (mustRenderEachTime(query)) return undefined;
    for (const reference of query.references) {
      const source = !reference.isLink && (await site.catalog.find(reference.query));
      if (source) rendered.set(source.name, source);
      else links.push(reference);
    }
  }

  const linked: SavedQuery[] = [];
  for (const link of links) {
    let target = await site.catalog.find(link.query);
    if (target?.type === 'search') target = await site.catalog.find(target.definition.query);
    if (!target) return undefined;
    // `authorize` decides who sees such a link.
    if (site.options.authorize !== undefined && (target.type !== 'select' || target.definition.protected))
      return undefined;
    linked.push(target);
  }
  return [...rendered.values(), ...linked];
}
