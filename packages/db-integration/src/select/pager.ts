import type { Content } from '../definitions/common.js';
import type { Visit } from '../http/visit.js';
import type { SavedSelect } from '../saved/saved-query.js';
import { attributes, html, markupOf, trusted } from '../views/html.js';
import { type Paging, parameterName } from './list-state.js';

const pageUrls = (visit: Visit, select: SavedSelect) => (number: number) =>
  visit.urlWith({ [parameterName(select, 'page')]: number > 1 ? number : undefined });

export function renderPager(visit: Visit, select: SavedSelect, paging: Paging): Content {
  const { page, pageCount } = paging;
  const pageUrl = pageUrls(visit, select);
  const numbers = [...new Set([1, page - 1, page, page + 1, pageCount])].filter((n) => n >= 1 && n <= pageCount);
  const links = numbers.map((number, index) => {
    const state = { 'aria-label': visit.text('page', { page: number }), 'aria-current': number === page && 'page' };
    const gap = number - (numbers[index - 1] ?? 0) > 1 && html`<span aria-hidden="true">…</span>`;
    return html`${gap}<a href="${pageUrl(number)}" ${attributes(state)}>${number}</a>`;
  });
  const standard =
    pageCount > 1 &&
    html`<nav class="pager" aria-label="${visit.text('pages')}">
      ${page > 1 && html`<a href="${pageUrl(page - 1)}" rel="prev">${visit.text('previous')}</a>`} ${links}
      ${page < pageCount && html`<a href="${pageUrl(page + 1)}" rel="next">${visit.text('next')}</a>`}
    </nav>`;
  const isHooked = visit.site.hooks(select).some((hooks) => 'pager' in hooks);
  return isHooked ? trusted(visit.ask(askPager, select, paging, standard)) : standard;
}

function askPager(visit: Visit, select: SavedSelect, { page, pageCount, total }: Paging, standard: Content): string {
  const pageUrl = pageUrls(visit, select);
  for (const hooks of visit.site.hooks(select)) {
    if (hooks.pager) standard = hooks.pager({ page, pageCount, total, pageUrl, standard }, visit.context(select));
  }
  return markupOf(standard);
}
