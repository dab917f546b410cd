/**
 * The queries read `pg_catalog`, which every user may, and not `information_schema`, which is slow and hides
 * constraints from a user who can only read. A table counts if its bare name reaches it along the search path.
 */
const VISIBLE = `c.relkind IN ('r', 'p', 'v', 'm', 'f')
  AND c.relnamespace IN (SELECT oid FROM pg_namespace WHERE nspname = ANY (current_schemas(false)))
  AND pg_table_is_visible(c.oid)`;

/** The same query, for one table. */
export function forTable(sql: string, table: string | undefined): string {
  return table === undefined ? sql : sql.replace(VISIBLE, () => `c.relname = ${quoteText(table)} AND ${VISIBLE}`);
}

export function quoteText(text: string): string {
  return `E'${text.replace(/['\\]/g, '$&$&')}'`;
}

const commentOf = (object: string, part = '0') =>
  `(SELECT description FROM pg_description WHERE objoid = ${object} AND classoid = 'pg_class'::regclass AND objsubid = ${part})`;

export interface RelationRow {
  id: string;
  name: string;
  namespace: string;
  kind: 'r' | 'p' | 'v' | 'm' | 'f';
  secured: number;
  ruled: number;
  comment: string | null;
  /** Only of a view that has nothing but its query and its comment. */
  query: string | null;
}

export const RELATIONS = `
  SELECT c.oid::text AS id, c.relname::text AS name, c.relkind::text AS kind, c.relrowsecurity::int AS secured,
    (SELECT nspname::text FROM pg_namespace WHERE oid = c.relnamespace) AS namespace,
    (EXISTS (SELECT FROM pg_rewrite WHERE ev_class = c.oid AND ev_type <> '1'))::int AS ruled, ${commentOf('c.oid')} AS comment,
    CASE WHEN c.relkind = 'v' AND c.relacl IS NULL AND c.reloptions IS NULL AND NOT c.relhastriggers
      AND pg_get_userbyid(c.relowner) = current_user AND c.relnamespace::regnamespace::text = quote_ident(current_schema())
      THEN pg_get_viewdef(c.oid) END AS query
  FROM pg_class c WHERE ${VISIBLE} ORDER BY c.relname COLLATE "C"`;

export interface ColumnRow {
  owner: string;
  number: number;
  name: string;
  type: string;
  /** The type under a domain. */
  base: string;
  members: string | null;
  required: number;
  generated: number;
  default: string | null;
  sequence: string | null;
  collation: string | null;
  comment: string | null;
}

/** A foreign table's NOT NULL is not enforced, and since PostgreSQL 18 one may leave out old rows or child tables. */
const NEVER_NULL = `t.typnotnull OR a.attnotnull AND c.relkind <> 'f' AND NOT EXISTS (SELECT FROM pg_constraint
  WHERE conrelid = c.oid AND contype = 'n' AND conkey[1] = a.attnum AND (connoinherit OR NOT convalidated))`;

export const COLUMNS = `
  SELECT c.oid::text AS owner, a.attnum::int AS number, a.attname::text AS name, format_type(a.atttypid, a.atttypmod) AS type,
    CASE WHEN t.typtype = 'd' THEN format_type(t.typbasetype, t.typtypmod) ELSE format_type(a.atttypid, a.atttypmod) END AS base,
    CASE WHEN t.typtype = 'e' THEN (SELECT json_agg(enumlabel ORDER BY enumsortorder)::text FROM pg_enum WHERE enumtypid = t.oid) END AS members,
    (${NEVER_NULL})::int AS required, (a.attgenerated <> '')::int AS generated,
    CASE WHEN a.attgenerated = '' THEN pg_get_expr(d.adbin, 0) END AS "default",
    CASE WHEN a.attidentity <> '' THEN (SELECT objid::regclass::text FROM pg_depend WHERE refclassid = 'pg_class'::regclass
      AND refobjid = c.oid AND refobjsubid = a.attnum AND classid = 'pg_class'::regclass AND deptype = 'i') END AS sequence,
    CASE WHEN a.attcollation NOT IN (0, 100) THEN (SELECT collname::text FROM pg_collation WHERE oid = a.attcollation) END AS collation,
    ${commentOf('c.oid', 'a.attnum')} AS comment
  FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
    JOIN pg_type t ON t.oid = a.atttypid LEFT JOIN pg_attrdef d ON d.adrelid = c.oid AND d.adnum = a.attnum
  WHERE ${VISIBLE} ORDER BY c.oid, a.attnum`;

export interface IndexRow {
  owner: string;
  name: string;
  primary: number;
  unique: number;
  partial: number;
  constraint: number;
  /** Column numbers, with 0 for an expression, and as many flags. Both are parted by spaces. */
  parts: string;
  flags: string;
  /** The column numbers in its expressions, in order. */
  used: string | null;
  /** Whether it is a B-tree on citext in a locale that orders by code point. */
  caseless: number;
  comment: string | null;
}

/** Our case-folding expressions are long to search, so an index with one part takes its column from `pg_depend`. */
export const INDEXES = `
  SELECT c.oid::text AS owner, x.relname::text AS name, i.indisprimary::int AS "primary", i.indisunique::int AS "unique",
    (i.indpred IS NOT NULL OR NOT i.indisvalid)::int AS partial, i.indkey::text AS parts, i.indoption::text AS flags,
    (EXISTS (SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = x.oid AND deptype = 'i'))::int AS "constraint",
    CASE WHEN i.indexprs IS NULL THEN NULL
      WHEN i.indnatts = 1 THEN (SELECT string_agg(refobjsubid::text, ' ') FROM pg_depend
        WHERE classid = 'pg_class'::regclass AND objid = x.oid AND refobjid = c.oid AND refobjsubid > 0)
      ELSE (SELECT string_agg(substring(piece FROM '^[0-9]+'), ' ') FROM (SELECT left(piece, 6) AS piece
        FROM unnest(string_to_array(i.indexprs::text, ':varattno ')) AS piece) AS pieces) END AS used,
    (i.indcollation[0] = 100 AND i.indclass[0] IN (SELECT oid FROM pg_opclass WHERE opcname = 'citext_ops' AND opcmethod = 403)
      AND (SELECT datcollate ~* '^(C|POSIX|C[.]UTF-?8)$' AND to_jsonb(d) ->> 'datlocprovider' IS DISTINCT FROM 'i'
        FROM pg_database d WHERE datname = current_database()))::int AS caseless,
    ${commentOf('x.oid')} AS comment
  FROM pg_class c JOIN pg_index i ON i.indrelid = c.oid JOIN pg_class x ON x.oid = i.indexrelid
  WHERE ${VISIBLE} ORDER BY x.oid`;

export interface ConstraintRow {
  owner: string;
  name: string;
  kind: 'f' | 'c';
  parts: string | null;
  parent: string | null;
  referenced: string | null;
  on_delete: string;
  on_update: string;
}

export const CONSTRAINTS = `
  SELECT c.oid::text AS owner, k.conname::text AS name, k.contype::text AS kind, array_to_string(k.conkey, ' ') AS parts,
    (SELECT relname::text FROM pg_class WHERE oid = k.confrelid) AS parent,
    (SELECT json_agg(attname ORDER BY array_position(k.confkey, attnum))::text FROM pg_attribute
      WHERE attrelid = k.confrelid AND attnum = ANY (k.confkey)) AS referenced,
    k.confdeltype::text AS on_delete, k.confupdtype::text AS on_update
  FROM pg_class c JOIN pg_constraint k ON k.conrelid = c.oid AND k.contype IN ('f', 'c') WHERE ${VISIBLE} ORDER BY k.oid`;

export interface TriggerRow {
  owner: string;
  name: string;
  type: number;
  /** The id of its function. */
  runs: string;
}

export const TRIGGERS = `
  SELECT c.oid::text AS owner, g.tgname::text AS name, g.tgtype::int AS type, g.tgfoid::text AS runs
  FROM pg_class c JOIN pg_trigger g ON g.tgrelid = c.oid AND NOT g.tgisinternal
  WHERE ${VISIBLE} ORDER BY g.tgname`;

/** Below this number, objects are PostgreSQL's own. */
export const FIRST_USER_OID = 16384;

export interface RoutineRow {
  name: string;
}

export const ROUTINES = `
  SELECT proname::text AS name FROM pg_proc WHERE oid >= ${FIRST_USER_OID} AND pg_function_is_visible(oid)
  GROUP BY proname ORDER BY proname`;

export interface DependencyRow {
  owner: string;
  other: string;
  kind: 'reads' | 'inherits' | 'cascades' | 'foreign';
}

/**
 * `cascades` is a foreign key with an action, from a table off the search path, whose own triggers are not read.
 * `foreign` is a foreign table among a table's partitions or children, at any depth.
 */
export const DEPENDENCIES = `
  SELECT DISTINCT r.ev_class::text AS owner, d.refobjid::text AS other, 'reads' AS kind
  FROM pg_rewrite r JOIN pg_depend d ON d.classid = 'pg_rewrite'::regclass AND d.objid = r.oid
  WHERE r.oid >= ${FIRST_USER_OID} AND r.ev_type = '1' AND d.refclassid = 'pg_class'::regclass AND d.refobjid <> r.ev_class
  UNION ALL SELECT inhrelid::text, inhparent::text, 'inherits' FROM pg_inherits
  UNION ALL SELECT confrelid::text, conrelid::text, 'cascades' FROM pg_constraint
  WHERE contype = 'f' AND NOT (confdeltype IN ('a', 'r') AND confupdtype IN ('a', 'r')) AND NOT pg_table_is_visible(conrelid)
  UNION ALL (WITH RECURSIVE above (id, leaf) AS (SELECT ftrelid, ftrelid FROM pg_foreign_table
      UNION SELECT inhparent, leaf FROM above JOIN pg_inherits ON inhrelid = id)
    SELECT id::text, leaf::text, 'foreign' FROM above)`;

export interface CallRow {
  owner: string;
  /** Null for what is not a function: CURRENT_DATE, a lock, a sample, a system table. */
  name: string | null;
  volatility: 's' | 'v' | null;
  builtin: number;
}

export const inExtension = (catalogue: string, id: string) =>
  `EXISTS (SELECT FROM pg_depend WHERE classid = ${catalogue} AND objid = ${id} AND deptype = 'e')`;

/**
 * What each view calls that is not immutable. A user's own function always counts, since PostgreSQL does not check its
 * label. `pg_depend` leaves built-ins out, so the stored tree is searched. A cast through text calls the input function
 * of its type.
 */
export const CALLS = `
  SELECT DISTINCT c.oid::text AS owner, p.proname::text AS name, p.provolatile::text AS volatility, (p.oid < ${FIRST_USER_OID})::int AS builtin
  FROM pg_class c JOIN pg_rewrite r ON r.ev_class = c.oid AND r.ev_type = '1'
    CROSS JOIN regexp_matches(r.ev_action::text COLLATE "C",
      ':(?:funcid|opfuncid|aggfnoid|winfnoid) ([0-9]+)|:resulttype ([0-9]+) :resultcollid [0-9]+ :coerceformat|SQLVALUEFUNCTION|ROWMARKCLAUSE|TABLESAMPLECLAUSE|:relid [0-9]{4} ', 'g') AS found
    LEFT JOIN pg_proc p ON p.oid = coalesce(found[1]::oid, (SELECT typinput::oid FROM pg_type WHERE oid = found[2]::oid))
  WHERE c.relkind = 'v' AND ${VISIBLE} AND (p.provolatile IS DISTINCT FROM 'i'
    OR (p.oid >= ${FIRST_USER_OID} AND NOT ${inExtension('p.tableoid', 'p.oid')}))`;

/** The same query, for the tables of one schema in place of those on the search path. */
export function forNamespace(sql: string, namespace: string): string {
  const condition = `c.relkind IN ('r', 'p', 'v', 'm', 'f')
    AND c.relnamespace = (SELECT oid FROM pg_namespace WHERE nspname = ${quoteText(namespace)})`;
  return sql.replaceAll(VISIBLE, () => condition);
}
