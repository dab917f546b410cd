import type { Row, WriteAction } from '../definitions/common.js';
import type { Access } from '../definitions/options.js';
import { RequestError } from '../errors.js';
import type { SavedQuery } from '../saved/saved-query.js';
import type { Visit } from './visit.js';

type Action = 'view' | WriteAction;

export async function isAuthorized(visit: Visit, access: Access): Promise<boolean> {
  return visit.isAdmin || visit.ask(askAuthorize, access);
}

async function askAuthorize({ site, request }: Visit, access: Access): Promise<boolean> {
  return (await site.options.authorize?.(request, { ...access })) === true;
}

/** Whether `authorize` allows the action. It is called for every write, and for reading a protected select. */
export async function mayAttempt(visit: Visit, query: SavedQuery, action: Action): Promise<boolean> {
  if (query.type === 'search') {
    const target = await visit.site.catalog.find(query.definition.query, visit);
    return target?.type === 'select' && mayAttempt(visit, target, action);
  }
  if (query.type === 'select' && !query.definition.protected) return true;
  return isAuthorized(visit, { action, query: query.name });
}

/** Whether every `permit` hook allows the action. */
export async function isPermitted(visit: Visit, query: SavedQuery, action: Action, record?: Row): Promise<boolean> {
  return visit.ask(askPermit, query, action, record);
}

async function askPermit(visit: Visit, query: SavedQuery, action: Action, record?: Row): Promise<boolean> {
  for (const hooks of visit.site.hooks(query)) {
    if (hooks.permit && (await hooks.permit({ ...visit.context(query), action, record })) !== true) return false;
  }
  return true;
}

export async function mayView(visit: Visit, query: SavedQuery): Promise<boolean> {
  return (await mayAttempt(visit, query, 'view')) && isPermitted(visit, query, 'view');
}

export async function requireAccess(visit: Visit, allowed: Promise<boolean>): Promise<void> {
  if (await allowed) return;
  throw new RequestError(403, visit.text(visit.site.options.authorize ? 'forbidden' : 'closed'));
}
