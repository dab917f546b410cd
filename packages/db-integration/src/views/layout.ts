import type { Content, LabelledLink } from '../definitions/common.js';
import type { QueryBase } from '../definitions/query-base.js';
import type { RenderContext } from '../http/render-context.js';
import { assetUrl } from './assets.js';
import { attributes, html, type Html, humanize, markupOf } from './html.js';
import { addressOf, followable } from './links.js';

export interface Page {
  readonly title: string;
  /** The saved query's name. */
  readonly name?: string;
  readonly description?: string;
  /** Links beside the title. */
  readonly actions?: Content;
  readonly body: Content;
  /** Lets the built-in layout use the whole window. */
  readonly isWide?: boolean;
}

const adminLink = (label: string, path: string): LabelledLink => ({ label, to: (_row, { url }) => url(path) });
const ADMIN_MENU = [
  adminLink('Queries', 'admin'),
  adminLink('Tables', 'admin/tables'),
  adminLink('Caches', 'admin/caches'),
  adminLink('View site', ''),
];

export function headingOf(ctx: RenderContext, query: { name: string; definition: QueryBase }): Omit<Page, 'body'> {
  const { title = humanize(query.name), description } = query.definition;
  return { name: query.name, title: ctx.label(title), description: description && ctx.label(description) };
}

export async function renderDocument(ctx: RenderContext, page: Page): Promise<string> {
  const { layout, title = 'DB Integration', menu } = ctx.site.options;
  const { name = '' } = page;
  const head = html`<link rel="stylesheet" href="${assetUrl(ctx, 'style.css')}" />`;
  const body = html`<div class="heading">
      <div>
        <h1>${page.title}</h1>
        ${page.description && html`<p class="muted">${page.description}</p>`}
      </div>
      <div class="buttons">${page.actions}</div>
    </div>
    ${page.body}`;
  if (layout && !ctx.isAdmin) {
    const view = { title: page.title, head, body: html`<div class="dbi">${body}</div>` };
    return markupOf(layout(view, ctx.hostContext({ name })));
  }

  const here = ctx.url(ctx.location.path);
  const entries = (ctx.isAdmin ? ADMIN_MENU : await followable(ctx, menu)).map(({ label, to }) => {
    const address = addressOf(ctx, name, to, {});
    return (
      address &&
      html`<a href="${address}" aria-current="${address === here ? 'page' : 'false'}">${ctx.label(label)}</a>`
    );
  });
  return html`<!doctype html>
    <html lang="${ctx.language}" class="dbi-page">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${page.title} · ${ctx.label(title)}</title>
        <link rel="icon" href="data:," />
        ${head}
      </head>
      <body class="dbi">
        <a class="skip" href="#content">${ctx.text('skip')}</a>
        <header class="top">
          <a class="brand" href="${ctx.url(ctx.isAdmin ? 'admin' : '')}">${ctx.label(title)}</a>
          ${ctx.isAdmin && html`<span class="badge">Admin</span>`}
          ${entries.length > 0 && html`<nav aria-label="${ctx.text('menu')}">${entries}</nav>`}
          ${!ctx.isAdmin && languageSwitch(ctx)}
        </header>
        <main id="content" ${attributes({ class: page.isWide && 'wide' })}>${body}</main>
      </body>
    </html>`.toString();
}

function languageSwitch(ctx: RenderContext): Html | undefined {
  if (ctx.site.languages.length === 1) return undefined;
  const links = ctx.site.languages.map((lang) => {
    const current = String(lang === ctx.language);
    return html`<a href="${ctx.urlWith({ lang })}" hreflang="${lang}" aria-current="${current}">${lang}</a>`;
  });
  return html`<nav class="languages" aria-label="${ctx.text('languages')}">${links}</nav>`;
}
