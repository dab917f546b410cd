import type { Database } from '@unstale/dbal';
import type { SavedSelect } from '../saved/saved-query.js';
import type { Site } from '../site.js';
import { type ParameterKind, parameterKinds } from './parameter-kinds.js';

/** One place where a marker stands, and the kind of value that the SQL needs there, if that is known. */
export interface MarkerPlace {
  readonly marker: string;
  readonly parameter: string;
  readonly kind?: ParameterKind;
  /** Whether the marker is the parameter's whole value. */
  readonly isWhole: boolean;
}

/** The places of a select's markers, by the current schema. */
export function markerPlaces(site: Site, select: SavedSelect): Promise<MarkerPlace[]> {
  const { sql, connection, cache } = select.definition;
  const load = () => readPlaces(site.database({ connection }), select);
  // Reading the schema asks the database, which a page with cached rows should not need to.
  return cache === false ? load() : site.cache.getOrSet('markers', [connection, sql], load);
}

async function readPlaces(db: Database, { statement, template }: SavedSelect): Promise<MarkerPlace[]> {
  const kinds = parameterKinds(statement, (await db.schema()).tables);
  return template.placeholders.flatMap(({ parameter, markers, texts, like }) => {
    const isWhole = !texts && !like;
    let kind = kinds.get(parameter);
    if (!isWhole && kind !== 'pattern') {
      // Of the markers inside a longer string, only the date in '###WFQBE_DAY### 23:59:59' has a known form.
      kind = kind === 'datetime' && markers.length === 1 && /^\| \d\d:/.test(texts?.join('|') ?? '') ? 'date' : 'text';
    }
    return markers.map((marker) => ({ marker, parameter, kind, isWhole }));
  });
}

/** The kind that suits every place, or `mixed` as in `id = ###WFQBE_Q### OR name = ###WFQBE_Q###`. */
export function commonKind(places: readonly MarkerPlace[]): ParameterKind | 'mixed' {
  const kinds = new Set(places.flatMap(({ kind }) => (kind === 'pattern' ? 'text' : (kind ?? []))));
  if (kinds.has('datetime')) kinds.delete('date');
  return kinds.size > 1 ? 'mixed' : ([...kinds][0] ?? 'text');
}
