import { readFunctionWrites, readSchema } from '@unstale/dbal';
import type { Schema } from '@unstale/sql';
import type { OwnQuery } from '@unstale/wrapper';

/** What calling a function, or reading a relation, may do. Each level includes those below it. */
export const Effect = { none: 0, varies: 1, readsAnything: 2, untrackable: 3, writesAnything: 4 } as const;
export type Effect = (typeof Effect)[keyof typeof Effect];

/** dbal's schema, with what statements in PostgreSQL's own dialect need besides. */
export interface PgSchema extends Schema {
  /** For each of `tables`: its name, its schema, and whether RETURNING can be added to a write without any effect. */
  readonly visible: readonly (readonly [name: string, namespace: string, returnable: boolean])[];
  /** By name, in any schema: functions, `operator:…`, `cast:…` and `relation:…`. A name may come several times. */
  readonly effects: readonly (readonly [name: string, effect: Effect])[];
}

/** Built-ins that are not immutable only because of settings that are in a result's key, or of the schema. */
const DEPENDS_ON_SETTINGS =
  /^(concat(_ws)?|format|quote_(literal|nullable)|to_(char|date|timestamp|number|jsonb?|tsvector)|\w*to_tsquery|jsonb?_\w+|(array|row)_to_(json|string)|date(_part|_trunc|_add|_subtract)?|time|timestamp(tz)?|timezone|make_timestamptz|extract|overlaps|generate_series|ts_headline|length|convert(_from|_to)?|numeric|text|money|enum_\w+|pg_typeof)$/;
const LARGE_OBJECT = /^lo_|^lo(read|write)$/;

const VISIBLE = `
  SELECT c.relname::text AS name, n.nspname::text AS namespace,
    (c.relkind = 'r' AND NOT (c.relhasrules OR c.relrowsecurity OR c.relhassubclass) AND has_table_privilege(c.oid, 'SELECT'))::int AS returnable
  FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND n.nspname = ANY (current_schemas(false)) AND pg_table_is_visible(c.oid)
  ORDER BY c.relname`;

interface RoutineRow {
  /** What a statement calls it by. */
  name: string;
  /** The function behind that. */
  runs: string;
  volatility: 'i' | 's' | 'v';
  origin: 'builtin' | 'extension' | 'user';
}

/** An aggregate is always marked immutable, so it is listed with the functions that it is made of. */
const ROUTINES = `
  SELECT DISTINCT called.name, p.proname::text AS runs, p.provolatile::text AS volatility,
    CASE WHEN p.oid < 16384 THEN 'builtin'
      WHEN p.probin IS NOT NULL OR p.prolang = 12 OR EXISTS (SELECT FROM pg_depend
        WHERE classid = 'pg_proc'::regclass AND objid = p.oid AND deptype = 'e') THEN 'extension' ELSE 'user' END AS origin
  FROM (SELECT proname::text AS name, oid AS id FROM pg_proc
    UNION ALL SELECT 'operator:' || oprname, oprcode FROM pg_operator WHERE oid >= 16384
    UNION ALL SELECT 'cast:' || t.typname, c.castfunc FROM pg_cast c JOIN pg_type t ON t.oid = c.casttarget WHERE c.oid >= 16384
    UNION ALL SELECT proname::text, unnest(ARRAY[aggtransfn, aggfinalfn])::oid FROM pg_aggregate JOIN pg_proc ON oid = aggfnoid
      WHERE oid >= 16384) AS called
    JOIN pg_proc p ON p.oid = called.id
  ORDER BY 1, 2, 3, 4`;

/** In any schema: what may call a function when it is read, and what has rows that no write of ours changes. */
const RELATIONS = `
  WITH RECURSIVE outside (id) AS (
    SELECT oid FROM pg_class WHERE relkind IN ('S', 'f')
    UNION SELECT link.above FROM outside JOIN (SELECT inhparent AS above, inhrelid AS below FROM pg_inherits
      UNION ALL SELECT r.ev_class, d.refobjid FROM pg_rewrite r JOIN pg_class v ON v.oid = r.ev_class AND v.relkind = 'v'
        JOIN pg_depend d ON d.classid = r.tableoid AND d.objid = r.oid AND d.refclassid = 'pg_class'::regclass) AS link
      ON link.below = outside.id)
  SELECT DISTINCT relname::text AS name, (oid IN (SELECT id FROM outside))::int AS untrackable FROM pg_class
  WHERE oid >= 16384 AND (relkind = 'v' OR relrowsecurity OR oid IN (SELECT id FROM outside)) ORDER BY 1, 2`;

export async function readPgSchema(query: OwnQuery): Promise<PgSchema> {
  const select = async <Row>(sql: string) => (await query(sql)) as Row[];
  const schema = await readSchema('postgres', query);
  const visible = await select<{ name: string; namespace: string; returnable: number }>(VISIBLE);
  const routines = await select<RoutineRow>(ROUTINES);
  const relations = await select<{ name: string; untrackable: number }>(RELATIONS);
  const functionWrites = await readFunctionWrites(query, () => true, { readsAll: true });
  // In a statement's own text, we see which setting `set_config` changes.
  const writes = (name: string) => name !== 'set_config' && functionWrites.ofName(name)?.length !== 0;
  const effectOfRelation = (name: string, untrackable: number) =>
    writes(name) ? Effect.writesAnything : untrackable ? Effect.untrackable : Effect.none;
  return {
    ...schema,
    visible: visible.map(({ name, namespace, returnable }) => [name, namespace, returnable === 1]),
    effects: [
      ...routines.map((row) => [row.name, writes(row.runs) ? Effect.writesAnything : effectOf(row)] as const),
      ...relations.map(({ name, untrackable }) => [`relation:${name}`, effectOfRelation(name, untrackable)] as const),
    ],
  };
}

/** For a function that writes nothing. */
function effectOf({ runs, volatility, origin }: RoutineRow): Effect {
  // Even an IMMUTABLE function may read tables: PostgreSQL does not check.
  if (origin === 'user') return Effect.readsAnything;
  if (volatility === 'i') return Effect.none;
  if (origin === 'extension') return volatility === 's' ? Effect.readsAnything : Effect.varies;
  if (LARGE_OBJECT.test(runs)) return Effect.untrackable;
  return volatility === 's' && DEPENDS_ON_SETTINGS.test(runs) ? Effect.none : Effect.varies;
}
