import type { Schema } from '@unstale/sql';
import type { UnfollowedTable } from '../api.js';
import type { Query } from '../server-target.js';
import { SETUP_MS } from '../waiting.js';

/** A table of any schema. */
export interface Relation {
  /** As the stream names it. */
  readonly id: string;
  readonly name: string;
  /** Whether its bare name reaches it, so that the schema describes it. */
  readonly visible: boolean;
  readonly identity: 'd' | 'n' | 'f' | 'i';
  /** The columns whose old values the log has. */
  readonly identityColumns: readonly string[] | null;
  readonly owned: boolean;
  readonly published: boolean;
  readonly kind: 'r' | 'p' | 'm' | 'f';
  readonly unlogged: boolean;
  readonly parents: readonly string[] | null;
  /** Itself and all that it inherits from, whose queries show its rows too. */
  family: readonly Relation[];
}

const FIRST_USER_OID = 16_384;
const ID = "quote_ident(n.nspname) || '.' || quote_ident(c.relname)";
const CLASSES = 'pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace';

const RELATIONS = `SELECT row_to_json(r)::text AS json FROM (
  SELECT ${ID} AS id, relname AS name, pg_table_is_visible(c.oid) AS visible, relreplident AS identity, relkind AS kind,
    relpersistence = 'u' AS unlogged,
    pg_has_role(relowner, 'USAGE') AND c.oid NOT IN (
      SELECT objid FROM pg_depend WHERE classid = 'pg_class'::regclass AND deptype = 'e') AS owned,
    (nspname, relname) IN (SELECT schemaname, tablename FROM pg_publication_tables) AS published,
    (SELECT json_agg(attname) FROM pg_index JOIN pg_attribute ON attrelid = indrelid AND attnum = ANY (indkey[0:indnkeyatts - 1])
      WHERE indrelid = c.oid AND indimmediate AND indisvalid
        AND (relreplident = 'd' AND indisprimary OR relreplident = 'i' AND indisreplident)) AS "identityColumns",
    (SELECT json_agg(parent.id) FROM pg_inherits, LATERAL (SELECT ${ID} AS id FROM ${CLASSES} WHERE c.oid = inhparent) parent
      WHERE inhrelid = c.oid) AS parents
  FROM ${CLASSES} WHERE c.oid >= ${FIRST_USER_OID} AND relkind IN ('r', 'p', 'm', 'f') AND relpersistence <> 't') r`;

const USERS = (id: string) => `${id} >= ${FIRST_USER_OID}`;
const LASTING = (id: string) => `${id} NOT IN (SELECT oid FROM pg_catalog.pg_class WHERE relpersistence = 't')`;
const OF_TABLE = (id: string) => `${USERS(id)} AND ${LASTING(id)}`;

/** Changes with any DDL, except on temporary tables: other programs may make those all the time. */
export const CATALOGUE_VERSION = `SELECT concat_ws(' ', ${Object.entries({
  pg_namespace: "nspname !~ '^pg_'",
  pg_class: OF_TABLE('oid'),
  pg_attribute: OF_TABLE('attrelid'),
  pg_constraint: `${USERS('oid')} AND ${LASTING('conrelid')}`,
  pg_inherits: OF_TABLE('inhrelid'),
  pg_rewrite: OF_TABLE('ev_class'),
  pg_policy: OF_TABLE('polrelid'),
  ...Object.fromEntries(['pg_proc', 'pg_enum', 'pg_operator', 'pg_cast'].map((table) => [table, USERS('oid')])),
  pg_description: OF_TABLE('objoid'),
})
  .map(
    ([table, rows]) =>
      `(SELECT count(*) || ':' || coalesce(sum(xmin::text::bigint), 0) FROM pg_catalog.${table} WHERE ${rows})`,
  )
  .join(', ')}) AS version`;

export async function readRelations(query: Query): Promise<Map<string, Relation>> {
  const rows = await query<{ json: string }>(RELATIONS, SETUP_MS);
  const relations = new Map(rows.map(({ json }) => JSON.parse(json) as Relation).map((one) => [one.id, one]));
  const familyOf = (relation: Relation): Relation[] => [
    relation,
    ...(relation.parents ?? []).flatMap((id) => (relations.has(id) ? familyOf(relations.get(id)!) : [])),
  ];
  for (const relation of relations.values()) relation.family = [...new Set(familyOf(relation))];
  return relations;
}

export function unfollowedAmong(relations: Iterable<Relation>): UnfollowedTable[] {
  return [...relations].flatMap(({ id, kind, unlogged, family }) => {
    if (kind !== 'f' && !unlogged) return [];
    const reason = `${id} is ${unlogged ? 'an unlogged' : 'a foreign'} table, so its changes are not in the log.`;
    return family.map(({ name }) => ({ table: name.toLowerCase(), reason }));
  });
}

/** The log has the rows that triggers, rules and foreign keys write, so they need not be worked out. */
export function withoutSideEffects({ tables }: Schema): Schema {
  const noAction = { onDelete: 'NO ACTION', onUpdate: 'NO ACTION' } as const;
  return {
    tables: tables.map((table) => ({
      ...table,
      triggers: [],
      foreignKeys: table.foreignKeys.map((key) => ({ ...key, ...noAction })),
    })),
  };
}
