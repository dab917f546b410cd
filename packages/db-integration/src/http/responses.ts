import { messageOf } from '@unstale/core';
import { RequestError } from '../errors.js';
import { html } from '../views/html.js';
import { type Page, renderDocument } from '../views/layout.js';
import { type Body, respond } from './respond.js';
import type { Visit } from './visit.js';

const FRAMING = "frame-ancestors 'self'";
const POLICY = `default-src 'self'; img-src * data:; style-src 'self' 'unsafe-inline'; base-uri 'none'; ${FRAMING}`;

export async function pageResponse(visit: Visit, page: Page, status = 200): Promise<Response> {
  return documentResponse(visit, await renderDocument(visit, page), status);
}

export function documentResponse(visit: Visit, document: Body, status: number): Response {
  const hasOwnLayout = visit.site.options.layout !== undefined && !visit.isAdmin;
  return respond(visit, document, status, {
    'content-type': 'text/html; charset=utf-8',
    'content-security-policy': hasOwnLayout ? FRAMING : POLICY,
    'referrer-policy': 'same-origin',
  });
}

export function redirect(visit: Visit, address: string): Response {
  const location = address.toWellFormed().replace(/[^\x21-\x7e]+/g, encodeURIComponent);
  return respond(visit, null, 303, { location });
}

export const notFound = (visit: Visit): RequestError => new RequestError(404, visit.text('notFound'));

export async function errorResponse(visit: Visit, error: unknown): Promise<Response> {
  const isRefusal = error instanceof RequestError;
  if (!isRefusal) visit.site.report(error, visit.request);
  const status = isRefusal ? error.status : 500;
  const message = isRefusal || visit.debug || visit.isAdmin ? messageOf(error) : visit.text('failed');
  const page = { title: visit.text(isRefusal ? 'refusal' : 'failure'), body: html`<p class="alert">${message}</p>` };
  try {
    const response = await pageResponse(visit, page, status);
    if (status === 405) response.headers.set('allow', 'GET, HEAD');
    return response;
  } catch {
    // The host's layout or `authorize` may be what failed in the first place.
    return respond(visit, message, status, { 'content-type': 'text/plain; charset=utf-8' });
  }
}
