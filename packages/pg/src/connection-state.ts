import type { ConnectionState, OwnQuery } from '@unstale/wrapper';

/** The settings that change how values are read or written. Those that a server lacks come as NULL. */
const SETTINGS = `TimeZone DateStyle IntervalStyle timezone_abbreviations extra_float_digits bytea_output xmlbinary
  xmloption lc_monetary lc_numeric lc_time default_text_search_config array_nulls transform_null_equals row_security
  quote_all_identifiers gin_fuzzy_search_limit`.split(/\s+/);

/** A proxy or a tunnel can lead to several servers from one address. The time of their start tells them apart. */
const STATE = `
  SELECT current_database()::text AS database, pg_is_in_recovery()::int AS standby,
    extract(epoch FROM pg_postmaster_start_time())::text AS started,
    json_build_array(session_user, current_user, current_setting('search_path'))::text AS names,
    json_build_array(${SETTINGS.map((name) => `current_setting('${name}', true)`).join(', ')})::text AS settings,
    (current_setting('standard_conforming_strings') = 'on' AND current_setting('client_encoding') = 'UTF8')::int AS standard,
    CASE WHEN pg_my_temp_schema() <> 0 THEN (SELECT json_agg(relname ORDER BY relname)::text FROM pg_catalog.pg_class
      WHERE relnamespace = pg_my_temp_schema()) END AS temporary`;

export async function readState(query: OwnQuery, server: string): Promise<ConnectionState> {
  const { database, standby, started, names, settings, standard, temporary } = (await query(STATE))[0]!;
  return {
    database: database as string,
    // A temporary table hides the table of the same name.
    visibility: JSON.stringify([server, started, database, names, temporary, standby]),
    settings: settings as string,
    standby: standby === 1,
    hasTemporaryTables: temporary !== null,
    standardSyntax: standard === 1,
  };
}
