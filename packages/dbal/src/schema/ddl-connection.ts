import type { CompiledStatement, CompileOptions, DialectName, Mapping, Schema } from '@unstale/sql';
import type { DriverResult, NativeQuery } from '../drivers/driver.js';
import type { EngineTraits } from '../engine-traits.js';

/** What DDL and scripts need of a session. They keep it for as long as they run. */
export interface DdlConnection {
  readonly dialect: DialectName;
  readonly traits: EngineTraits;
  readonly mapping?: Mapping | undefined;
  readonly collation: CompileOptions['collation'];
  readonly query: NativeQuery;
  readonly inTransaction: boolean;
  /** Reads the catalogue through this connection, so that it shows uncommitted changes. */
  readSchema(): Promise<Schema>;
  /** Runs a statement that has no parameters. */
  run(compiled: CompiledStatement): Promise<DriverResult>;
  /**
   * Whether routing sends these tables to this connection. Throws if they belong to several. Absent without routing.
   */
  ownsTables?(names: readonly string[]): boolean;
}

/** MySQL runs statements untranslated, so it needs the schema only to apply a mapping. */
export function needsSchema({ traits, mapping }: DdlConnection): boolean {
  return !traits.speaksMysql || Boolean(mapping);
}
