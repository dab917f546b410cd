import { didYouMean, UnstaleError } from '@unstale/core';
import { invalidArgument } from '../errors.js';
import type { DataSource } from './data-source.js';

export const DEFAULT_CONNECTION = 'default';

export interface Route {
  readonly dataSource: DataSource;
  /** The tables that decided it. */
  readonly tables: readonly string[];
  /** The statement names no table, so a transaction may run it on whichever connection it has. */
  readonly anywhere?: boolean;
}

export class Router {
  readonly main: DataSource;
  /** Set when no table is sent elsewhere, so that nobody needs to look at a statement's tables. */
  readonly onlyRoute: Route | undefined;
  /** The main database, and those that some table is routed to. */
  readonly routedDataSources: readonly DataSource[];
  readonly #byTable: ReadonlyMap<string, DataSource>;

  constructor(
    readonly dataSources: ReadonlyMap<string, DataSource>,
    tableConnections: readonly (readonly [table: string, connection: string])[],
  ) {
    this.main = dataSources.get(DEFAULT_CONNECTION)!;
    this.#byTable = new Map(tableConnections.map(([table, name]) => [table.toLowerCase(), dataSources.get(name)!]));
    this.routedDataSources = [...new Set([this.main, ...this.#byTable.values()])];
    this.onlyRoute = tableConnections.length === 0 ? { dataSource: this.main, tables: [] } : undefined;
  }

  dataSourceOf(table: string): DataSource {
    return this.#byTable.get(table.toLowerCase()) ?? this.main;
  }

  route(tables: readonly string[]): Route {
    const [first, ...others] = [...new Set(tables.map((table) => this.dataSourceOf(table)))].map((dataSource) => ({
      dataSource,
      tables: tables.filter((table) => this.dataSourceOf(table) === dataSource),
    }));
    if (others.length > 0) throw spanError('statement', [first!, ...others]);
    return first ?? this.onlyRoute ?? { dataSource: this.main, tables, anywhere: true };
  }

  named(name: string): Route {
    const dataSource = this.dataSources.get(name);
    if (dataSource) return { dataSource, tables: [] };
    const hint =
      didYouMean(name, this.dataSources.keys()) || ` Use one of: ${[...this.dataSources.keys()].join(', ')}.`;
    throw invalidArgument(`There is no connection "${name}".${hint}`);
  }
}

export function spanError(what: 'statement' | 'transaction', routes: readonly Route[]): UnstaleError {
  const places = routes.map(({ dataSource, tables }) => `${tables.join(', ') || 'work'} on "${dataSource.name}"`);
  return new UnstaleError(
    'CROSS_CONNECTION',
    `One ${what} cannot span databases, and this one has ${places.join(' and ')}. Use a ${what} for each.`,
  );
}
