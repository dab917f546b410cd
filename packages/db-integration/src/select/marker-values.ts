import type { BoundQuery, Scalar } from '../definitions/common.js';
import type { Marker } from '../definitions/queries.js';
import { invalidDefinition, ParameterError } from '../errors.js';
import type { RenderContext } from '../http/render-context.js';
import type { SavedSelect } from '../saved/saved-query.js';
import { fillTemplate, type MarkerValue } from '../template/fill.js';
import { compareWholeDays } from '../template/whole-days.js';
import { type MarkerPlace, markerPlaces } from '../typing/marker-kinds.js';
import { checkMarkerValues, readTypedMarker } from './read-marker.js';

export interface MarkerValues {
  /** The select with the values bound. */
  readonly query: BoundQuery;
  /** What is wrong with the visitor's values, by marker. */
  readonly problems: ReadonlyMap<string, string>;
  /** The markers in which the visitor gave a regular expression. */
  readonly patterns: readonly string[];
}

/** `locales` are those in which the given texts may be written, beside the standard form. */
export async function readMarkers(
  ctx: RenderContext,
  select: SavedSelect,
  given: URLSearchParams,
  locales = ctx.locales,
): Promise<MarkerValues> {
  const values = new Map<string, MarkerValue>();
  const problems = new Map<string, string>();
  const [patterns, days]: [string[], string[]] = [[], []];
  const ownParams: BoundQuery['params'] = {};
  let allPlaces: readonly MarkerPlace[] | undefined;
  for (const [name, marker] of select.markers) {
    const serverSet = marker.value !== undefined;
    const texts = serverSet ? [] : given.getAll(name).flatMap((text) => text.trim() || []);
    const fromServer = texts.length === 0;
    const setting = fromServer
      ? await resolveMarkerSetting(ctx, select, serverSet ? marker.value : marker.default)
      : [];
    if (!fromServer || setting.length > 0) allPlaces ??= await markerPlaces(ctx.site, select);
    const places = allPlaces?.filter((place) => place.marker === name) ?? [];
    const result = fromServer ? checkMarkerValues(setting, marker) : readTypedMarker(texts, marker, places, locales);

    if ('problem' in result) {
      const problem = ctx.text(result.problem, result.details);
      if (fromServer)
        throw invalidDefinition(`Saved query "${select.name}": marker "${name}" was set wrongly. ${problem}`);
      problems.set(name, problem);
    } else if (result.values.length === 0 && marker.required && !serverSet) {
      problems.set(name, ctx.text('required'));
    } else {
      values.set(name, { values: result.values, serverSet, wildcards: marker.wildcards });
      Object.assign(ownParams, result.params);
      if (!fromServer && places.some(({ kind }) => kind === 'pattern')) patterns.push(name);
      days.push(...places.filter((place) => meansWholeDay(place, marker)).map(({ parameter }) => parameter));
    }
  }

  const { sql, params } = fillTemplate(select.template, (name) => values.get(name) ?? { values: [] });
  for (const [parameter, own] of Object.entries(ownParams)) {
    if (parameter in params) params[parameter] = Array.isArray(params[parameter]) ? own : ([own].flat()[0] ?? null);
  }
  return { query: compareWholeDays({ sql, params }, days), problems, patterns };
}

/** A marker that is declared a date counts beside text too, because SQLite databases often keep times as text. */
const meansWholeDay = ({ kind, isWhole }: MarkerPlace, { type }: Marker) =>
  isWhole && (kind === 'datetime' || (kind !== 'date' && (type === 'date' || type === 'datetime')));

export async function requireMarkers(
  ctx: RenderContext,
  select: SavedSelect,
  given: URLSearchParams,
  locales?: readonly string[],
): Promise<MarkerValues> {
  const markers = await readMarkers(ctx, select, given, locales);
  for (const [name, problem] of markers.problems) throw parameterError(ctx, name, problem);
  return markers;
}

export const parameterError = (ctx: RenderContext, name: string, problem: string): ParameterError =>
  new ParameterError(name, problem, ctx.text('parameter', { name, problem }));

export async function resolveMarkerSetting(
  ctx: RenderContext,
  select: SavedSelect,
  source: Marker['value'],
): Promise<Scalar[]> {
  const provided = typeof source === 'function' ? await source(ctx.hostContext(select)) : source;
  if (provided == null) return [];
  return [provided].flat().filter((value): value is Scalar => value != null && value !== '');
}
