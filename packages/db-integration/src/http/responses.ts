import { messageOf } from '../errors.js';
import { RequestError } from '../errors.js';
import { html } from '../views/html.js';
import { type Page, renderDocument } from '../views/layout.js';
import { type Body, respond } from './respond.js';
import type { RequestContext } from './request-context.js';

const FRAMING = "frame-ancestors 'self'";
const POLICY = `default-src 'self'; img-src * data:; style-src 'self' 'unsafe-inline'; base-uri 'none'; ${FRAMING}`;

export async function pageResponse(ctx: RequestContext, page: Page, status = 200): Promise<Response> {
  return documentResponse(ctx, await renderDocument(ctx, page), status);
}

export function documentResponse(ctx: RequestContext, document: Body, status: number): Response {
  const hasOwnLayout = ctx.site.options.layout !== undefined && !ctx.isAdmin;
  return respond(ctx, document, status, {
    'content-type': 'text/html; charset=utf-8',
    'content-security-policy': hasOwnLayout ? FRAMING : POLICY,
    'referrer-policy': 'same-origin',
  });
}

export function redirect(ctx: RequestContext, address: string): Response {
  const location = address.toWellFormed().replace(/[^\x21-\x7e]+/g, encodeURIComponent);
  return respond(ctx, null, 303, { location });
}

export const notFound = (ctx: RequestContext): RequestError => new RequestError(404, ctx.text('notFound'));

export async function errorResponse(ctx: RequestContext, error: unknown): Promise<Response> {
  const isRefusal = error instanceof RequestError;
  if (!isRefusal) ctx.site.report(error, ctx.request);
  const status = isRefusal ? error.status : 500;
  const message = isRefusal || ctx.debug || ctx.isAdmin ? messageOf(error) : ctx.text('failed');
  const page = { title: ctx.text(isRefusal ? 'refusal' : 'failure'), body: html`<p class="alert">${message}</p>` };
  try {
    const response = await pageResponse(ctx, page, status);
    if (status === 405) response.headers.set('allow', 'GET, HEAD');
    return response;
  } catch {
    // The host's layout or `authorize` may be what failed in the first place.
    return respond(ctx, message, status, { 'content-type': 'text/plain; charset=utf-8' });
  }
}
