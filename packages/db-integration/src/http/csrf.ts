import { randomBytes, timingSafeEqual } from 'node:crypto';
import { parse, serialize } from 'hono/utils/cookie';
import { RequestError } from '../errors.js';
import { html, type Html } from '../views/html.js';
import type { RequestContext } from './request-context.js';

// CSRF protection by double-submit cookie: a form repeats a random cookie that other sites cannot read. It needs no
// server secret, so it works across processes. A sibling subdomain could set the cookie, so the Sec-Fetch-Site and
// Origin headers are checked too.
const FIELD = '_csrf';
const CSRF_TOKEN = /^[\w-]{43}$/;

const isSecure = ({ request }: RequestContext) => request.url.startsWith('https:');
const cookieName = (ctx: RequestContext) => (isSecure(ctx) ? '__Host-unstale_csrf' : 'unstale_csrf');

function tokenIn(ctx: RequestContext, cookies: string | null | undefined): string | undefined {
  const token = parse(cookies ?? '', cookieName(ctx))[cookieName(ctx)];
  return token !== undefined && CSRF_TOKEN.test(token) ? token : undefined;
}

export function csrfField(ctx: RequestContext): Html {
  let token = tokenIn(ctx, ctx.request.headers.get('cookie')) ?? tokenIn(ctx, ctx.cookie);
  if (token === undefined) {
    token = randomBytes(32).toString('base64url');
    const attributes = { path: '/', httpOnly: true, sameSite: 'Lax', secure: isSecure(ctx) } as const;
    ctx.cookie = serialize(cookieName(ctx), token, attributes);
  }
  return html`<input type="hidden" name="${FIELD}" value="${token}" />`;
}

export function checkOrigin(ctx: RequestContext): void {
  const { headers, url } = ctx.request;
  const [site, origin] = [headers.get('sec-fetch-site'), headers.get('origin')];
  const ownHosts = [new URL(url).host, headers.get('x-forwarded-host')];
  const isOwn =
    site === null
      ? origin === null || (URL.canParse(origin) && ownHosts.includes(new URL(origin).host))
      : site === 'same-origin' || site === 'none';
  if (!isOwn) throw new RequestError(403, ctx.text('forged'));
}

export function checkToken(ctx: RequestContext, form: FormData): void {
  const expected = tokenIn(ctx, ctx.request.headers.get('cookie'));
  const given = form.get(FIELD);
  const isToken = typeof given === 'string' && CSRF_TOKEN.test(given);
  if (!isToken || !expected || !timingSafeEqual(Buffer.from(given), Buffer.from(expected))) {
    throw new RequestError(403, ctx.text('forged'));
  }
}
