import { randomBytes, timingSafeEqual } from 'node:crypto';
import { parse, serialize } from 'hono/utils/cookie';
import { RequestError } from '../errors.js';
import { html, type Html } from '../views/html.js';
import type { Visit } from './visit.js';

// CSRF protection by double-submit cookie: a form repeats a random cookie that other sites cannot read. It needs no
// server secret, so it works across processes. A sibling subdomain could set the cookie, so the Sec-Fetch-Site and
// Origin headers are checked too.
const FIELD = '_csrf';
const CSRF_TOKEN = /^[\w-]{43}$/;

const isSecure = ({ request }: Visit) => request.url.startsWith('https:');
const cookieName = (visit: Visit) => (isSecure(visit) ? '__Host-unstale_csrf' : 'unstale_csrf');

function tokenIn(visit: Visit, cookies: string | null | undefined): string | undefined {
  const token = parse(cookies ?? '', cookieName(visit))[cookieName(visit)];
  return token !== undefined && CSRF_TOKEN.test(token) ? token : undefined;
}

export function csrfField(visit: Visit): Html {
  let token = tokenIn(visit, visit.request.headers.get('cookie')) ?? tokenIn(visit, visit.cookie);
  if (token === undefined) {
    token = randomBytes(32).toString('base64url');
    const attributes = { path: '/', httpOnly: true, sameSite: 'Lax', secure: isSecure(visit) } as const;
    visit.cookie = serialize(cookieName(visit), token, attributes);
  }
  return html`<input type="hidden" name="${FIELD}" value="${token}" />`;
}

export function checkOrigin(visit: Visit): void {
  const { headers, url } = visit.request;
  const [site, origin] = [headers.get('sec-fetch-site'), headers.get('origin')];
  const ownHosts = [new URL(url).host, headers.get('x-forwarded-host')];
  const isOwn =
    site === null
      ? origin === null || (URL.canParse(origin) && ownHosts.includes(new URL(origin).host))
      : site === 'same-origin' || site === 'none';
  if (!isOwn) throw new RequestError(403, visit.text('forged'));
}

export function checkToken(visit: Visit, form: FormData): void {
  const expected = tokenIn(visit, visit.request.headers.get('cookie'));
  const given = form.get(FIELD);
  const isToken = typeof given === 'string' && CSRF_TOKEN.test(given);
  if (!isToken || !expected || !timingSafeEqual(Buffer.from(given), Buffer.from(expected))) {
    throw new RequestError(403, visit.text('forged'));
  }
}
