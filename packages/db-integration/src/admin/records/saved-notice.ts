import { parse, serialize } from 'hono/utils/cookie';
import type { Content } from '../../definitions/common.js';
import { getOwn } from '../../definitions/rules.js';
import { REPORTS } from '../../forms/form-page.js';
import type { RequestContext } from '../../http/request-context.js';
import { html } from '../../views/html.js';

// A cookie carries the confirmation across the redirect, so that it is shown once and stays out of the address.
const COOKIE = 'unstale_saved';
const cookie = (value: string, maxAge: number) =>
  serialize(COOKIE, value, { path: '/', httpOnly: true, sameSite: 'Lax', maxAge });

export function announceSaved(response: Response, action: string): void {
  response.headers.append('set-cookie', cookie(action, 30));
}

export function takeSavedNotice(ctx: RequestContext): Content {
  const report = getOwn(REPORTS, parse(ctx.request.headers.get('cookie') ?? '', COOKIE)[COOKIE] ?? '');
  if (!report) return undefined;
  ctx.cookie = cookie('', 0);
  return html`<p class="notice" role="status">${ctx.text(report)}</p>`;
}
