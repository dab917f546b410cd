import type { Content, LabelledLink } from '../definitions/common.js';
import type { LayoutView } from '../definitions/options.js';
import type { QueryBase } from '../definitions/queries.js';
import type { Visit } from '../http/visit.js';
import { assetUrl } from './assets.js';
import { html, type Html, humanize, markupOf } from './html.js';
import { addressOf, followable } from './links.js';

export interface Page {
  readonly title: string;
  /** The saved query's name. */
  readonly name?: string;
  readonly description?: string;
  /** Links beside the title. */
  readonly actions?: Content;
  readonly body: Content;
}

const adminLink = (label: string, path: string): LabelledLink => ({ label, to: (_row, { url }) => url(path) });
const ADMIN_MENU = [
  adminLink('Queries', 'admin'),
  adminLink('Tables', 'admin/tables'),
  adminLink('Caches', 'admin/caches'),
  adminLink('View site', ''),
];

export function headingOf(visit: Visit, query: { name: string; definition: QueryBase }): Omit<Page, 'body'> {
  const { title = humanize(query.name), description } = query.definition;
  return { name: query.name, title: visit.label(title), description: description && visit.label(description) };
}

const askLayout = (visit: Visit, name: string, view: LayoutView): string =>
  markupOf(visit.site.options.layout!({ ...view }, visit.context({ name })));

export async function renderDocument(visit: Visit, page: Page): Promise<string> {
  const { layout, title = 'DB Integration', menu } = visit.site.options;
  const { name = '' } = page;
  const head = html`<link rel="stylesheet" href="${assetUrl(visit, 'style.css')}" />`;
  const body = html`<div class="heading">
      <div>
        <h1>${page.title}</h1>
        ${page.description && html`<p class="muted">${page.description}</p>`}
      </div>
      <div class="buttons">${page.actions}</div>
    </div>
    ${page.body}`;
  if (layout && !visit.isAdmin) {
    return visit.ask(askLayout, name, { title: page.title, head, body: html`<div class="dbi">${body}</div>` });
  }

  const here = visit.url(visit.location.path);
  const entries = (visit.isAdmin ? ADMIN_MENU : await followable(visit, menu)).map(({ label, to }) => {
    const address = addressOf(visit, name, to, {});
    return (
      address &&
      html`<a href="${address}" aria-current="${address === here ? 'page' : 'false'}">${visit.label(label)}</a>`
    );
  });
  return html`<!doctype html>
    <html lang="${visit.language}" class="dbi-page">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${page.title} · ${visit.label(title)}</title>
        <link rel="icon" href="data:," />
        ${head}
      </head>
      <body class="dbi">
        <a class="skip" href="#content">${visit.text('skip')}</a>
        <header class="top">
          <a class="brand" href="${visit.url(visit.isAdmin ? 'admin' : '')}">${visit.label(title)}</a>
          ${visit.isAdmin && html`<span class="badge">Admin</span>`}
          ${entries.length > 0 && html`<nav aria-label="${visit.text('menu')}">${entries}</nav>`}
          ${!visit.isAdmin && languageSwitch(visit)}
        </header>
        <main id="content">${body}</main>
      </body>
    </html>`.toString();
}

function languageSwitch(visit: Visit): Html | undefined {
  if (visit.site.languages.length === 1) return undefined;
  const links = visit.site.languages.map((lang) => {
    const current = String(lang === visit.language);
    return html`<a href="${visit.urlWith({ lang })}" hreflang="${lang}" aria-current="${current}">${lang}</a>`;
  });
  return html`<nav class="languages" aria-label="${visit.text('languages')}">${links}</nav>`;
}
