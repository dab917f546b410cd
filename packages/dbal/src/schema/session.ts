import type { CompiledStatement, DialectName, Mapping, Schema } from '@unstale/sql';
import type { DriverResult, NativeQuery } from '../drivers/driver.js';

/** One connection, held for as long as a schema change or a script runs. */
export interface Session {
  readonly dialect: DialectName;
  readonly mapping?: Mapping | undefined;
  readonly query: NativeQuery;
  readonly inTransaction: boolean;
  /** Reads the catalogue through this connection, so that it shows uncommitted changes. */
  readSchema(): Promise<Schema>;
  /** Runs a statement that has no parameters. */
  run(compiled: CompiledStatement): Promise<DriverResult>;
  /** Whether a script's statement on these tables is this connection's to run. Throws if they span two. */
  takes?(names: readonly string[]): boolean;
}
