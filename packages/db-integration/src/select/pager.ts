import type { Content } from '../definitions/common.js';
import type { RenderContext } from '../http/render-context.js';
import type { SavedSelect } from '../saved/saved-query.js';
import { attributes, html } from '../views/html.js';
import { type Paging, parameterName } from './list-state.js';

export function renderPager(ctx: RenderContext, select: SavedSelect, paging: Paging): Content {
  const { page, pageCount, total } = paging;
  const pageUrl = (number: number) => ctx.urlWith({ [parameterName(select, 'page')]: number > 1 ? number : undefined });
  const numbers = [...new Set([1, page - 1, page, page + 1, pageCount])].filter((n) => n >= 1 && n <= pageCount);
  const links = numbers.map((number, index) => {
    const state = { 'aria-label': ctx.text('page', { page: number }), 'aria-current': number === page && 'page' };
    const gap = number - (numbers[index - 1] ?? 0) > 1 && html`<span aria-hidden="true">…</span>`;
    return html`${gap}<a href="${pageUrl(number)}" ${attributes(state)}>${number}</a>`;
  });
  let standard: Content =
    pageCount > 1 &&
    html`<nav class="pager" aria-label="${ctx.text('pages')}">
      ${page > 1 && html`<a href="${pageUrl(page - 1)}" rel="prev">${ctx.text('previous')}</a>`} ${links}
      ${page < pageCount && html`<a href="${pageUrl(page + 1)}" rel="next">${ctx.text('next')}</a>`}
    </nav>`;
  for (const hooks of ctx.site.hooks(select)) {
    if (hooks.pager) standard = hooks.pager({ page, pageCount, total, pageUrl, standard }, ctx.hostContext(select));
  }
  return standard;
}
