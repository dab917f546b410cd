import { FIRST_USER_OID } from '../../schema/postgres/catalogue.js';

const CATALOGUES = [
  ['pg_class', 'oid'],
  ['pg_attribute', 'attrelid'],
  ['pg_constraint', 'oid'],
  ['pg_trigger', 'oid'],
  ['pg_rewrite', 'oid'],
  ['pg_proc', 'oid'],
  ['pg_enum', 'oid'],
  ['pg_policy', 'oid'],
  ['pg_attrdef', 'oid'],
  ['pg_inherits', 'inhrelid'],
  ['pg_type', 'oid'],
  ['pg_operator', 'oid'],
  ['pg_cast', 'oid'],
  ['pg_description', 'objoid'],
] as const;

/** DDL rewrites rows of the catalogues, which changes their count or the ids of the transactions that wrote them. */
const versionOf = (table: string, condition: string) =>
  `(SELECT count(*) || ':' || coalesce(sum(xmin::text::bigint), 0) FROM pg_catalog.${table} WHERE ${condition})`;

/** Renaming a schema changes which table a name means. `public` is one of PostgreSQL's own objects. */
export const SCHEMA_VERSION = `SELECT concat_ws(' ', current_schemas(false), ${[
  versionOf('pg_namespace', "nspname !~ '^pg_'"),
  ...CATALOGUES.map(([table, id]) => versionOf(table, `${id} >= ${FIRST_USER_OID}`)),
].join(', ')})`;
