import type { BoundQuery, Scalar } from '../definitions/common.js';
import type { Marker } from '../definitions/queries.js';
import { isDay } from '../template/whole-days.js';
import { standardize } from '../typing/localized.js';
import { commonKind, type MarkerPlace } from '../typing/marker-kinds.js';
import type { ParameterKind } from '../typing/parameter-kinds.js';
import { type ParseResult, type Problem, readers } from '../values.js';
import { asText } from '../views/html.js';

const MAX_VALUES = 100;
const MAX_LENGTH = 1000;

type Settings = Marker & { readonly isCount: boolean };

export interface MarkerInputs {
  readonly values: Scalar[];
  /** The parameters that take another value than the marker's. */
  readonly params?: BoundQuery['params'];
}

/** Reads what a visitor typed for a marker, as its `type` or else its places in the SQL need it. */
export function readTypedMarker(
  texts: readonly string[],
  marker: Settings,
  places: readonly MarkerPlace[],
  locales: readonly string[],
): MarkerInputs | Problem {
  if (texts.length > MAX_VALUES) return { problem: 'tooMany', details: { max: MAX_VALUES } };
  if (texts.some((text) => text.length > MAX_LENGTH)) return { problem: 'tooLong', details: { max: MAX_LENGTH } };
  const type = marker.type ?? commonKind(places);
  const results = texts.map((text) => standardizeAs(text, type, locales));
  const problem = results.find((result) => 'problem' in result);
  if (problem) return problem;
  const inputs = checkMarkerValues(valuesOf(results), marker);
  if ('problem' in inputs || type !== 'mixed') return inputs;

  // Each place gets the texts that fit it. With none it gets NULL, which matches no row.
  const params: BoundQuery['params'] = {};
  for (const { parameter, kind } of places.filter(({ isWhole }) => isWhole)) {
    const readings = texts.map((text) => standardizeAs(text, kind ?? 'text', locales));
    const ambiguity = readings.find((reading) => 'problem' in reading && reading.problem === 'ambiguousValue');
    if (ambiguity) return ambiguity as Problem;
    const fitting = valuesOf(readings);
    params[parameter] = fitting.length > 0 ? fitting : null;
  }
  return { ...inputs, params };
}

const valuesOf = (results: readonly ParseResult[]) =>
  results.flatMap((result) => ('value' in result ? result.value : []));

function standardizeAs(
  text: string,
  type: NonNullable<Marker['type']> | ParameterKind | 'mixed',
  locales: readonly string[],
): ParseResult {
  if (type === 'text' || type === 'boolean' || type === 'pattern' || type === 'mixed') return { value: text };
  const result = standardize(text, type === 'integer' ? 'number' : type, locales);
  return type === 'integer' && 'problem' in result && result.problem === 'invalidNumber'
    ? { problem: 'invalidInteger' }
    : result;
}

/** Checks values in the standard form against a marker's `type`. */
export function checkMarkerValues(inputs: readonly Scalar[], { type, isCount }: Settings): MarkerInputs | Problem {
  const results = inputs.map((input): ParseResult => {
    if (isCount) return readers.integer(asText(input), 0n, 1_000_000_000n);
    // A date stays without a time, so that it can stand for its whole day.
    if (type === 'datetime' && isDay(input)) return readers.date(input);
    return type || typeof input === 'string' ? readers[type ?? 'text'](asText(input)) : { value: input };
  });
  return results.find((result) => 'problem' in result) ?? { values: valuesOf(results) };
}
