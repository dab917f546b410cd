import { FIRST_USER_OID, inExtension } from './catalogue.js';

export interface FunctionRow {
  id: string;
  name: string;
  language: string;
  source: string;
  /** Null if its text is not read: that of an extension, or in a language other than SQL and PL/pgSQL. */
  definition: string | null;
  volatile: number;
  /** It is compiled, or belongs to an extension. */
  packaged: number;
  trigger: number;
  /** It has settings or a user of its own, so a bare name may mean another table there. */
  own_path: number;
}

/** The users' functions, and PostgreSQL's own that serve as a trigger. */
export const FUNCTIONS = `
  SELECT id, name, language, volatile, packaged::int, trigger::int, own_path,
    CASE WHEN trigger OR NOT packaged THEN prosrc ELSE '' END AS source,
    CASE WHEN language IN ('sql', 'plpgsql') AND (trigger OR NOT packaged) THEN pg_get_functiondef(oid) END AS definition
  FROM (SELECT p.oid, p.oid::text AS id, proname::text AS name, lanname::text AS language, prosrc,
      (provolatile = 'v')::int AS volatile, prorettype = 'trigger'::regtype AS trigger,
      (prosecdef OR proconfig IS NOT NULL)::int AS own_path,
      lanname IN ('c', 'internal') OR ${inExtension('p.tableoid', 'p.oid')} AS packaged
    FROM pg_proc p JOIN pg_language l ON l.oid = prolang
    WHERE p.oid >= ${FIRST_USER_OID} OR p.oid IN (SELECT tgfoid FROM pg_trigger WHERE NOT tgisinternal)) AS functions`;

export interface UseRow {
  /** The name whose mention uses the other. Null for an operator, a cast or a domain, which any statement may use. */
  user: string | null;
  /** Set, in place of `user`, to the id of a table whose writes use it. */
  owner: string | null;
  used: string;
}

/** The functions and views that are used by views, aggregates, policies, defaults, checks and triggers' conditions. */
export const USES = `
  SELECT DISTINCT part.name::text AS "user", part.owner::text AS owner, coalesce(p.proname, c.relname)::text AS used
  FROM (SELECT r.tableoid AS class, r.oid AS id, relname AS name, NULL::oid AS owner FROM pg_rewrite r JOIN pg_class v ON v.oid = ev_class
    UNION ALL SELECT y.tableoid, y.oid, relname, NULL FROM pg_policy y JOIN pg_class t ON t.oid = polrelid
    UNION ALL SELECT tableoid, oid, proname, NULL FROM pg_proc WHERE prokind = 'a'
    UNION ALL SELECT tableoid, oid, NULL, NULL FROM pg_operator
    UNION ALL SELECT tableoid, oid, NULL, NULL FROM pg_cast
    UNION ALL SELECT tableoid, oid, NULL, NULL FROM pg_type WHERE typtype = 'd'
    UNION ALL SELECT tableoid, oid, NULL, nullif(conrelid, 0) FROM pg_constraint WHERE contype = 'c'
    UNION ALL SELECT tableoid, oid, NULL, adrelid FROM pg_attrdef
    UNION ALL SELECT tableoid, oid, NULL, polrelid FROM pg_policy
    UNION ALL SELECT tableoid, oid, NULL, tgrelid FROM pg_trigger WHERE tgqual IS NOT NULL) AS part
    JOIN pg_depend d ON d.classid = part.class AND d.objid = part.id
    LEFT JOIN pg_proc p ON d.refclassid = 'pg_proc'::regclass AND p.oid = d.refobjid AND p.prorettype <> 'trigger'::regtype
    LEFT JOIN pg_class c ON d.refclassid = 'pg_class'::regclass AND c.oid = d.refobjid AND (c.relkind = 'v' OR c.relrowsecurity)
  WHERE part.id >= ${FIRST_USER_OID} AND coalesce(p.proname, c.relname) IS NOT NULL
    AND (part.name IS NOT NULL OR NOT ${inExtension('part.class', 'part.id')})`;

/** The names of tables and views that a bare name reaches only with another search path. */
export const OFF_PATH = `
  SELECT DISTINCT relname::text AS name FROM pg_class
  WHERE oid >= ${FIRST_USER_OID} AND relkind IN ('r', 'p', 'v', 'f') AND relpersistence <> 't' AND NOT pg_table_is_visible(oid)`;
