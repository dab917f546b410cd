import type { Cache, Clock, Emitter } from '@unstale/core';
import type { Mapping } from '@unstale/sql';
import type { DatabaseTelemetry } from '@unstale/telemetry';
import type { DatabaseEvents } from './api/observation.js';
import type { Activity } from './connections/activity.js';
import type { DataSource } from './connections/data-source.js';
import type { Router } from './connections/router.js';
import type { FollowedDatabase } from './following/followed-database.js';
import type { Invalidator } from './results/invalidator.js';
import type { ResultStats } from './results/result-stats.js';
import type { SchemaMarkers } from './schema-tracking/schema-markers.js';
import type { Compiler } from './statements/compiler.js';
import type { StatementTable } from './statements/statement-table.js';
import type { CallerTransactions } from './transactions/caller-transactions.js';

/** What a database and its transactions share. */
export interface Context {
  readonly router: Router;
  readonly mapping: Mapping | undefined;
  readonly compiler: Compiler;
  readonly statements: StatementTable;
  readonly resultCache: Cache<unknown> | undefined;
  readonly invalidateBy: 'row' | 'table';
  readonly invalidator: Invalidator;
  readonly followed: ReadonlyMap<DataSource, FollowedDatabase>;
  readonly schemaMarkers: SchemaMarkers;
  readonly resultStats: ResultStats;
  readonly activity: Activity;
  readonly callerTransactions: CallerTransactions;
  readonly events: Emitter<DatabaseEvents>;
  readonly telemetry: DatabaseTelemetry | undefined;
  readonly includeValues: boolean;
  readonly clock: Clock;
}
