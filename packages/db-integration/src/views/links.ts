import type { LabelledLink, Link, QueryLink, Row } from '../definitions/common.js';
import { getOwn } from '../definitions/rules.js';
import { invalidDefinition } from '../errors.js';
import { mayAttempt } from '../http/access.js';
import type { RenderContext } from '../http/render-context.js';
import { html, type Html } from './html.js';

export const pathOf = ({ query, action = 'insert' }: QueryLink): string =>
  action === 'insert' ? query : `${query}/${action}`;

/** Browsers skip blanks and control characters when they look for a scheme, so those are ignored here too. */
function isSafeAddress(address: string): boolean {
  const scheme = /^([a-z][a-z\d+.-]*):/i.exec(address.replace(/[^\x21-\uffff]/g, ''))?.[1];
  return scheme === undefined || /^(https?|mailto|tel)$/i.test(scheme);
}

/**
 * Gives nothing for a row whose parameter is NULL, and for an address that could run a script. `name` is that of the
 * query which has the link.
 */
export function addressOf(ctx: RenderContext, name: string, link: Link, row: Row): string | undefined {
  if (typeof link === 'function') {
    const address = link({ ...row }, ctx.hostContext({ name }));
    return address && isSafeAddress(address) ? address : undefined;
  }
  const parameters = Object.entries(link.params ?? {}).map(([parameter, column]) => {
    if (Object.hasOwn(row, column)) return [parameter, getOwn(row, column)] as const;
    throw invalidDefinition(`Saved query "${name}": a link needs the column "${column}", which is missing.`);
  });
  if (parameters.some(([, value]) => value === null)) return undefined;
  return ctx.url(pathOf(link), Object.fromEntries(parameters));
}

/** Whether to show a link to this visitor. It is no access check: the target page makes its own. */
export async function mayFollow(ctx: RenderContext, link: Link): Promise<boolean> {
  if (typeof link === 'function') return true;
  const target = await ctx.site.catalog.find(link.query);
  if (target?.type !== 'form') return target !== undefined && mayAttempt(ctx, target, 'view');
  const action = link.action ?? 'insert';
  return target.definition.actions?.includes(action) !== false && mayAttempt(ctx, target, action);
}

export async function followable(ctx: RenderContext, links: readonly LabelledLink[] = []): Promise<LabelledLink[]> {
  const kept: LabelledLink[] = [];
  for (const link of links) if (await mayFollow(ctx, link.to)) kept.push(link);
  return kept;
}

export function renderLinks(ctx: RenderContext, name: string, links: readonly LabelledLink[], row: Row): Html[] {
  return links.flatMap(({ label, to }) => {
    const address = addressOf(ctx, name, to, row);
    return address === undefined ? [] : html`<a href="${address}">${ctx.label(label)}</a> `;
  });
}
