import type { Content } from '../definitions/common.js';
import type { SearchField } from '../definitions/queries.js';
import { requireAccess, isPermitted } from '../http/access.js';
import type { Visit } from '../http/visit.js';
import { type SavedSearch, type SavedSelect, visitorMarkers } from '../saved/saved-query.js';
import { loadOptions } from '../select/choices.js';
import { parameterName } from '../select/list-state.js';
import { type MarkerValues, parameterError, resolveMarkerSetting, readMarkers } from '../select/marker-values.js';
import { renderResults } from '../select/results.js';
import { authorizeOrExport, pageLinks } from '../select/select-page.js';
import { Selection } from '../select/selection.js';
import { type Control, hiddenInputs, renderControl } from '../views/controls.js';
import { asText, html, humanize } from '../views/html.js';
import { headingOf } from '../views/layout.js';

export async function searchPage(visit: Visit, search: SavedSearch, select: SavedSelect): Promise<Response> {
  await requireAccess(visit, isPermitted(visit, search, 'view'));
  const fields = fieldsOf(search, select);
  const isUntouched = fields.every(([name]) => !visit.parameters.has(name));
  for (const [name, { type, value }] of fields) {
    if (type === 'hidden' && value !== undefined && !visit.parameters.has(name)) visit.parameters.set(name, `${value}`);
  }
  const download = await authorizeOrExport(visit, select);
  if (download) return download;

  const markers = await readMarkers(visit, select, visit.parameters);
  for (const [name, problem] of markers.problems) {
    const isShown = fields.some(([field, { type }]) => field === name && type !== 'hidden');
    if (!isShown) throw parameterError(visit, name, problem);
  }
  const request = { query: search, select, markers };
  return visit.site.pages.serve(visit, request, () => renderSearch(visit, search, select, markers, isUntouched));
}

async function renderSearch(
  visit: Visit,
  search: SavedSearch,
  select: SavedSelect,
  markers: MarkerValues,
  isUntouched: boolean,
) {
  const fields = fieldsOf(search, select);
  // Show no "required" errors before the form has been submitted.
  const controls = await renderSearchFields(visit, search, select, isUntouched ? undefined : markers.problems);
  const results =
    markers.problems.size === 0
      ? await renderResults(visit, await Selection.of(visit, select, markers))
      : { body: undefined, status: isUntouched ? 200 : 400 };

  const carried = [
    ...(['sort', 'dir', 'size'] as const).map((name) => parameterName(select, name)),
    ...new Set(['lang', ...visitorMarkers(select)]),
  ].filter((name) => !fields.some(([field]) => field === name));
  const form = html`<form class="card" role="search" method="get" action="${visit.url(visit.location.path)}">
    ${controls} ${carried.map((name) => hiddenInputs(name, visit.parameters.getAll(name)))}
    <div class="buttons">
      <button class="primary">${visit.text('search')}</button>
      <a href="${visit.url(visit.location.path)}">${visit.text('reset')}</a>
    </div>
  </form>`;
  const page = { ...headingOf(visit, search), actions: await pageLinks(visit, select), body: [form, results.body] };
  return { page, status: results.status };
}

function fieldsOf({ definition }: SavedSearch, select: SavedSelect): [string, SearchField][] {
  const names = visitorMarkers(select);
  if (!definition.fields) return names.map((name) => [name, {}]);
  return Object.entries(definition.fields).filter(([name]) => names.includes(name));
}

export async function renderSearchFields(
  visit: Visit,
  search: SavedSearch,
  select: SavedSelect,
  problems?: ReadonlyMap<string, string>,
): Promise<Content> {
  const controls: Content[] = [];
  for (const [name, field] of fieldsOf(search, select)) {
    const marker = select.markers.get(name)!;
    const given = visit.parameters.getAll(name).filter((text) => text.trim() !== '');
    const values = given.length > 0 ? given : (await resolveMarkerSetting(visit, select, marker.default)).map(asText);
    const byMarker = marker.type === 'date' ? 'date' : marker.type === 'boolean' ? 'checkbox' : 'text';
    const control: Control = {
      kind: field.type ?? (field.options ? 'select' : byMarker),
      name,
      label: visit.label(field.label ?? humanize(name)),
      help: field.help && visit.label(field.help),
      required: marker.required,
      error: problems?.get(name),
      values,
    };
    const options = field.options && (await loadOptions(visit, field.options));
    if (control.kind === 'checkbox') {
      const single = [{ value: String(field.value ?? 1), label: '' }];
      controls.push(
        renderControl({ ...control, kind: options ? 'checkboxes' : 'checkbox', options: options ?? single }),
      );
    } else {
      // With a default, leaving the field empty does not mean "any".
      const canBeEmpty = marker.default === undefined && !(marker.required && control.kind === 'radio');
      const any = canBeEmpty ? [{ value: '', label: visit.text(marker.required ? 'choose' : 'any') }] : [];
      const chosen = values.length === 0 && control.kind === 'radio' ? [''] : values;
      controls.push(renderControl({ ...control, values: chosen, options: [...any, ...(options ?? [])] }));
    }
  }
  return html`<div class="grid">${controls}</div>`;
}
