import type { NativeQuery } from '../../drivers/driver.js';
import { hasCode } from '../../errors.js';

const GRANT = /^GRANT ([^`]+) ON (?:\*|`((?:[^`]|``)+)`)\.\* TO /;

/** information_schema silently omits the objects that the user has no privilege for. */
export interface CatalogueVisibility {
  /** Every table and every trigger of the database is listed. */
  readonly tables: boolean;
  /** Every stored function is listed. */
  readonly routines: boolean;
}

export async function readVisibility(
  query: NativeQuery,
  database: string,
  version: string,
): Promise<CatalogueVisibility> {
  const granted = await privilegesOn(query, database);
  const has = (...names: string[]) => ['ALL PRIVILEGES', ...names].some((name) => granted.has(name));
  // MySQL lists a trigger only to those who may change it. A current MariaDB lists it to those who can fire it.
  const [major = 0, minor = 0] = version.split('.').map(Number);
  const showsWriters = version.includes('MariaDB') && major * 100 + minor >= 1011;
  return {
    tables: has('TRIGGER') || (showsWriters && has('INSERT', 'UPDATE', 'DELETE')),
    routines: has('EXECUTE', 'ALTER ROUTINE'),
  };
}

/** The privileges on the whole database. SHOW GRANTS, unlike `information_schema`, includes active roles. */
async function privilegesOn(query: NativeQuery, database: string): Promise<Set<string>> {
  try {
    const grants = (await query('SHOW GRANTS')).map((row) => GRANT.exec(String(Object.values(row)[0])));
    const fitting = grants.filter((grant) => grant && (grant[2] === undefined || matches(grant[2], database)));
    return new Set(fitting.flatMap((grant) => grant![1]!.split(', ')));
  } catch (error) {
    if (hasCode(error, 'CONNECTION_LOST')) throw error;
    return new Set(String(error).includes('skip-grant-tables') ? ['ALL PRIVILEGES'] : []);
  }
}

/** A grant names its databases as LIKE does. */
function matches(pattern: string, database: string): boolean {
  const source = pattern.replaceAll('``', '`').replace(/\\?[^]/g, (piece) => {
    if (piece === '%' || piece === '_') return piece === '%' ? '.*' : '.';
    return piece.at(-1)!.replace(/[\\^$.*+?()[\]{}|]/, '\\$&');
  });
  return new RegExp(`^${source}$`).test(database);
}
