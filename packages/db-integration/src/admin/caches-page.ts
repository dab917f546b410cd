import { readForm, textIn } from '../http/body.js';
import { csrfField } from '../http/csrf.js';
import { notFound, pageResponse, redirect } from '../http/responses.js';
import type { Handler } from '../http/router.js';
import { html } from '../views/html.js';
import { renderTable } from '../views/table.js';

const COUNTS = ['Hits', 'Misses', 'Hit rate', 'Invalidations', 'Evictions', 'Errors'];
const COLUMNS = [
  { label: 'Cache' },
  ...COUNTS.map((label) => ({ label, kind: 'number' as const })),
  { label: 'Breaker' },
  { label: 'Actions', kind: 'links' as const },
];

export const cachesPage: Handler = async (ctx) => {
  const { caches } = ctx.site.options;
  if (ctx.request.method === 'POST') {
    const form = await readForm(ctx);
    const name = textIn(form, 'cache');
    if (form.has('all')) await caches.flushCaches();
    else if (caches.hasCache(name)) await caches.getCache(name).flush();
    else throw notFound(ctx);
    return redirect(ctx, ctx.url('admin/caches', { flushed: name }));
  }

  const stats = new Map(Object.entries(caches.stats()));
  const rows = caches.cacheNames().map((name) => {
    const {
      hits = 0,
      misses = 0,
      invalidations = 0,
      evictions = 0,
      errors = 0,
      breaker = 'closed',
    } = stats.get(name) ?? {};
    const rate = hits + misses > 0 ? `${Math.round((100 * hits) / (hits + misses))}%` : '–';
    const flush = html`<button name="cache" value="${name}" aria-label="Flush ${name}">Flush</button>`;
    return [name, hits, misses, rate, invalidations, evictions, errors, breaker, flush];
  });
  const flushed = ctx.parameters.get('flushed');
  const what = flushed === '' ? 'all caches' : flushed !== null && caches.hasCache(flushed) && flushed;
  const body = html`${what && html`<p class="notice" role="status">Flushed ${what}.</p>`}
    <form method="post" action="${ctx.url('admin/caches')}">
      ${csrfField(ctx)} ${renderTable('Caches', COLUMNS, rows)}
      <button name="all" value="1">Flush all caches</button>
    </form>`;
  return pageResponse(ctx, { title: 'Caches', description: 'Counted in this process, since it started.', body });
};
