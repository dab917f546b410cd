import type { Visit } from './visit.js';

export type Body = string | Uint8Array | null;

/** Sends `private, no-cache`: a write cannot invalidate a browser's or proxy's copy, and a page may be personal. */
export function respond(visit: Visit, body: Body, status: number, headers: Record<string, string>): Response {
  const all: Record<string, string> = { 'cache-control': 'private, no-cache', 'x-content-type-options': 'nosniff' };
  if (visit.cookie) all['set-cookie'] = visit.cookie;
  return new Response(body, { status, headers: Object.assign(all, headers) });
}
