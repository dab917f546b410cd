import type { PageContext, Scalar } from '../definitions/common.js';
import type { Marker } from '../definitions/queries.js';
import { invalidDefinition, RequestError } from '../errors.js';
import type { Visit } from '../http/visit.js';
import type { SavedSelect } from '../saved/saved-query.js';
import type { MarkerValue } from '../template/fill.js';
import { type Problem, readers, type ParseResult } from '../values.js';
import { asText } from '../views/html.js';

const MAX_VALUES = 100;
const MAX_LENGTH = 1000;

export interface MarkerValues {
  readonly values: ReadonlyMap<string, MarkerValue>;
  /** What is wrong with the visitor's values, by marker. */
  readonly problems: ReadonlyMap<string, string>;
}

export async function readMarkers(visit: Visit, select: SavedSelect, given: URLSearchParams): Promise<MarkerValues> {
  const values = new Map<string, MarkerValue>();
  const problems = new Map<string, string>();
  for (const [name, marker] of select.markers) {
    const serverSet = marker.value !== undefined;
    const texts = serverSet ? [] : given.getAll(name).flatMap((text) => text.trim() || []);
    const fromServer = texts.length === 0;
    const result = fromServer
      ? readAll(await resolveMarkerSetting(visit, select, serverSet ? marker.value : marker.default), marker)
      : (checkSize(texts) ?? readAll(texts, marker));

    if ('problem' in result) {
      const problem = visit.text(result.problem, result.details);
      if (fromServer)
        throw invalidDefinition(`Saved query "${select.name}": marker "${name}" was set wrongly. ${problem}`);
      problems.set(name, problem);
    } else if (result.length === 0 && marker.required && !serverSet) {
      problems.set(name, visit.text('required'));
    } else {
      values.set(name, { values: result, serverSet, wildcards: marker.wildcards });
    }
  }
  return { values, problems };
}

export async function requireMarkers(visit: Visit, select: SavedSelect, given: URLSearchParams): Promise<MarkerValues> {
  const markers = await readMarkers(visit, select, given);
  for (const [name, problem] of markers.problems) throw parameterError(visit, name, problem);
  return markers;
}

export const parameterError = (visit: Visit, name: string, problem: string): RequestError =>
  new RequestError(400, visit.text('parameter', { name, problem }));

const askProvider = async (visit: Visit, select: SavedSelect, source: (context: PageContext) => unknown) =>
  source(visit.context(select));

export async function resolveMarkerSetting(
  visit: Visit,
  select: SavedSelect,
  source: Marker['value'],
): Promise<Scalar[]> {
  const provided = typeof source === 'function' ? await visit.ask(askProvider, select, source) : source;
  if (provided == null) return [];
  return [provided].flat().filter((value): value is Scalar => value != null && value !== '');
}

function checkSize(texts: readonly string[]): Problem | undefined {
  if (texts.length > MAX_VALUES) return { problem: 'tooMany', details: { max: MAX_VALUES } };
  return texts.some((text) => text.length > MAX_LENGTH)
    ? { problem: 'tooLong', details: { max: MAX_LENGTH } }
    : undefined;
}

function readAll(inputs: readonly Scalar[], { type, isCount }: Marker & { isCount: boolean }): Scalar[] | Problem {
  const values: Scalar[] = [];
  for (const input of inputs) {
    let parsed: ParseResult = { value: input };
    if (isCount) parsed = readers.integer(asText(input), 0n, 1_000_000_000n);
    else if (type || typeof input === 'string') parsed = readers[type ?? 'text'](asText(input));
    if ('problem' in parsed) return parsed;
    values.push(parsed.value);
  }
  return values;
}
