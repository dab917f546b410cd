import type { RequestContext } from './request-context.js';

export type Body = string | Uint8Array | null;

/** Sends `private, no-cache`: a write cannot invalidate a browser's or proxy's copy, and a page may be personal. */
export function respond(ctx: RequestContext, body: Body, status: number, headers: Record<string, string>): Response {
  const all: Record<string, string> = { 'cache-control': 'private, no-cache', 'x-content-type-options': 'nosniff' };
  if (ctx.cookie) all['set-cookie'] = ctx.cookie;
  return new Response(body, { status, headers: Object.assign(all, headers) });
}
