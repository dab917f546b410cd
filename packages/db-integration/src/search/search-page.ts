import { cachedPage, type Renderer } from '../cache/cached-page.js';
import type { Content } from '../definitions/common.js';
import type { SearchField } from '../definitions/queries.js';
import { ParameterError } from '../errors.js';
import { requireAccess, isPermitted } from '../http/access.js';
import type { RenderContext } from '../http/render-context.js';
import type { RequestContext } from '../http/request-context.js';
import { type SavedSearch, type SavedSelect, visitorMarkers } from '../saved/saved-query.js';
import { loadOptions } from '../select/choices.js';
import { parameterName } from '../select/list-state.js';
import { parameterError, resolveMarkerSetting, readMarkers } from '../select/marker-values.js';
import { renderResults, type Results } from '../select/results.js';
import { authorizeOrExport, pageLinks } from '../select/select-page.js';
import { Selection } from '../select/selection.js';
import { readers } from '../values.js';
import { type Control, hiddenInputs, renderControl } from '../views/controls.js';
import { asText, html, humanize } from '../views/html.js';
import { headingOf } from '../views/layout.js';

export async function searchPage(ctx: RequestContext, search: SavedSearch, select: SavedSelect): Promise<Response> {
  await requireAccess(ctx, isPermitted(ctx, search, 'view'));
  for (const [name, { type, value }] of fieldsOf(search, select)) {
    if (type === 'hidden' && value !== undefined && !ctx.parameters.has(name)) ctx.parameters.set(name, `${value}`);
  }
  return (await authorizeOrExport(ctx, select)) ?? cachedPage(ctx, { query: search, select }, renderSearch);
}

/** The rows for what is in the address, or else what is wrong with it, by marker. */
export async function runSearch(
  ctx: RenderContext,
  select: SavedSelect,
): Promise<Results & { problems: ReadonlyMap<string, string> }> {
  const markers = await readMarkers(ctx, select, ctx.parameters);
  const { problems } = markers;
  if (problems.size > 0) return { body: undefined, status: 400, problems };
  try {
    return { ...(await renderResults(ctx, await Selection.of(ctx, select, markers))), problems };
  } catch (error) {
    if (!(error instanceof ParameterError)) throw error;
    return { body: undefined, status: 400, problems: new Map([[error.parameter, error.problem]]) };
  }
}

const renderSearch: Renderer<SavedSearch> = async (ctx, { query: search, select }) => {
  const fields = fieldsOf(search, select);
  const shown = fields.filter(([, { type }]) => type !== 'hidden').map(([name]) => name);
  const { body, status, problems } = await runSearch(ctx, select);
  const alerts = [...problems]
    .filter(([name]) => !shown.includes(name))
    .map(([name, problem]) => html`<p class="alert" role="alert">${parameterError(ctx, name, problem).message}</p>`);
  // Show no "required" errors before the form has been submitted.
  const isUntouched = shown.every((name) => !ctx.parameters.has(name));
  const controls = await renderSearchFields(ctx, search, select, isUntouched ? undefined : problems);

  const carried = [
    ...(['sort', 'dir', 'size'] as const).map((name) => parameterName(select, name)),
    ...new Set(['lang', ...visitorMarkers(select)]),
  ].filter((name) => !fields.some(([field]) => field === name));
  const form = html`<form class="card" role="search" method="get" action="${ctx.url(ctx.location.path)}">
    ${controls} ${carried.map((name) => hiddenInputs(name, ctx.parameters.getAll(name)))}
    <div class="buttons">
      <button class="primary">${ctx.text('search')}</button>
      <a href="${ctx.url(ctx.location.path)}">${ctx.text('reset')}</a>
    </div>
  </form>`;
  const page = { ...headingOf(ctx, search), actions: await pageLinks(ctx, select), body: [form, alerts, body] };
  return { page, status: isUntouched && problems.size > 0 && alerts.length === 0 ? 200 : status };
};

function fieldsOf({ definition }: SavedSearch, select: SavedSelect): [string, SearchField][] {
  const names = visitorMarkers(select);
  if (!definition.fields) return names.map((name) => [name, {}]);
  return Object.entries(definition.fields).filter(([name]) => names.includes(name));
}

export async function renderSearchFields(
  ctx: RenderContext,
  search: SavedSearch,
  select: SavedSelect,
  problems?: ReadonlyMap<string, string>,
): Promise<Content> {
  const controls: Content[] = [];
  for (const [name, field] of fieldsOf(search, select)) {
    const marker = select.markers.get(name)!;
    const given = ctx.parameters.getAll(name).filter((text) => text.trim() !== '');
    const values = given.length > 0 ? given : (await resolveMarkerSetting(ctx, select, marker.default)).map(asText);
    const byMarker = marker.type === 'date' ? 'date' : marker.type === 'boolean' ? 'checkbox' : 'text';
    const kind = field.type ?? (field.options ? 'select' : byMarker);
    const control: Control = {
      // A browser would empty a date input whose value is written in another way.
      kind: kind === 'date' && values.some((text) => 'problem' in readers.date(text)) ? 'text' : kind,
      name,
      label: ctx.label(field.label ?? humanize(name)),
      help: field.help && ctx.label(field.help),
      required: marker.required,
      error: problems?.get(name),
      values,
    };
    const options = field.options && (await loadOptions(ctx, field.options));
    if (control.kind === 'checkbox') {
      const single = [{ value: String(field.value ?? 1), label: '' }];
      controls.push(
        renderControl({ ...control, kind: options ? 'checkboxes' : 'checkbox', options: options ?? single }),
      );
    } else {
      // With a default, leaving the field empty does not mean "any".
      const canBeEmpty = marker.default === undefined && !(marker.required && control.kind === 'radio');
      const any = canBeEmpty ? [{ value: '', label: ctx.text(marker.required ? 'choose' : 'any') }] : [];
      const chosen = values.length === 0 && control.kind === 'radio' ? [''] : values;
      controls.push(renderControl({ ...control, values: chosen, options: [...any, ...(options ?? [])] }));
    }
  }
  return html`<div class="grid">${controls}</div>`;
}
