import type { Row, WriteAction } from '../definitions/common.js';
import type { Access } from '../definitions/options.js';
import { RequestError } from '../errors.js';
import type { SavedQuery } from '../saved/saved-query.js';
import type { RenderContext } from './render-context.js';

type Action = 'view' | WriteAction;

export async function isAuthorized(ctx: RenderContext, access: Access): Promise<boolean> {
  const { authorize } = ctx.site.options;
  if (ctx.isAdmin || !authorize) return ctx.isAdmin;
  return (
    (await authorize.call(ctx.site.options, ctx.hostContext({ name: access.query ?? '' }).request, access)) === true
  );
}

/** Whether `authorize` allows the action. It is called for every write, and for reading a protected select. */
export async function mayAttempt(ctx: RenderContext, query: SavedQuery, action: Action): Promise<boolean> {
  if (query.type === 'search') {
    const target = await ctx.site.catalog.find(query.definition.query);
    return target?.type === 'select' && mayAttempt(ctx, target, action);
  }
  if (query.type === 'select' && !query.definition.protected) return true;
  return isAuthorized(ctx, { action, query: query.name });
}

/** Whether every `permit` hook allows the action. */
export async function isPermitted(
  ctx: RenderContext,
  query: SavedQuery,
  action: Action,
  record?: Row,
): Promise<boolean> {
  for (const hooks of ctx.site.hooks(query)) {
    if (hooks.permit && (await hooks.permit({ ...ctx.hostContext(query), action, record })) !== true) return false;
  }
  return true;
}

export async function mayView(ctx: RenderContext, query: SavedQuery): Promise<boolean> {
  return (await mayAttempt(ctx, query, 'view')) && isPermitted(ctx, query, 'view');
}

export async function requireAccess(ctx: RenderContext, allowed: Promise<boolean>): Promise<void> {
  if (await allowed) return;
  throw new RequestError(403, ctx.text(ctx.site.options.authorize ? 'forbidden' : 'closed'));
}
