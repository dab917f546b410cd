/** The first id that PostgreSQL gives to an object of its users. */
const USER_IDS = 16_384;

const CATALOGUES = [
  ['pg_class', 'oid'],
  ['pg_attribute', 'attrelid'],
  ['pg_constraint', 'oid'],
  ['pg_trigger', 'oid'],
  ['pg_rewrite', 'oid'],
  ['pg_proc', 'oid'],
  ['pg_enum', 'oid'],
  ['pg_policy', 'oid'],
  ['pg_description', 'objoid'],
] as const;

/** DDL rewrites rows of the catalogues, which changes their count or the ids of the transactions that wrote them. */
export const SCHEMA_VERSION = `SELECT concat_ws(' ', ${CATALOGUES.map(
  ([table, id]) =>
    `(SELECT count(*) || ':' || coalesce(sum(xmin::text::bigint), 0) FROM pg_catalog.${table} WHERE ${id} >= ${USER_IDS})`,
).join(', ')})`;
