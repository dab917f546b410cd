import { didYouMean, UnstaleError } from '@unstale/core';
import { invalidArgument } from '../errors.js';
import type { Link } from './link.js';

export const DEFAULT_CONNECTION = 'default';

export interface Route {
  readonly link: Link;
  /** The tables that decided it. */
  readonly tables: readonly string[];
  /** Nothing decided it, so a transaction may run the statement on whichever connection it has. */
  readonly anywhere?: boolean;
}

export class Router {
  readonly main: Link;
  /** Set when no table is sent elsewhere, so that nobody needs to look at a statement's tables. */
  readonly onlyRoute: Route | undefined;
  /** The links that some table goes to. */
  readonly routedLinks: readonly Link[];
  readonly #byTable: ReadonlyMap<string, Link>;

  constructor(
    readonly links: ReadonlyMap<string, Link>,
    tableConnections: readonly (readonly [table: string, connection: string])[],
  ) {
    this.main = links.get(DEFAULT_CONNECTION)!;
    this.#byTable = new Map(tableConnections.map(([table, name]) => [table.toLowerCase(), links.get(name)!]));
    this.routedLinks = [...new Set([this.main, ...this.#byTable.values()])];
    this.onlyRoute = tableConnections.length === 0 ? { link: this.main, tables: [] } : undefined;
  }

  linkOf(table: string): Link {
    return this.#byTable.get(table.toLowerCase()) ?? this.main;
  }

  route(tables: readonly string[]): Route {
    const [first, ...others] = [...new Set(tables.map((table) => this.linkOf(table)))].map((link) => ({
      link,
      tables: tables.filter((table) => this.linkOf(table) === link),
    }));
    if (others.length > 0) throw spanError('statement', [first!, ...others]);
    return first ?? this.onlyRoute ?? { link: this.main, tables, anywhere: true };
  }

  named(name: string): Route {
    const link = this.links.get(name);
    if (link) return { link, tables: [] };
    const hint = didYouMean(name, this.links.keys()) || ` Use one of: ${[...this.links.keys()].join(', ')}.`;
    throw invalidArgument(`There is no connection "${name}".${hint}`);
  }
}

export function spanError(what: 'statement' | 'transaction', routes: readonly Route[]): UnstaleError {
  const places = routes.map(({ link, tables }) => `${tables.join(', ') || 'work'} on "${link.name}"`);
  return new UnstaleError(
    'CROSS_CONNECTION',
    `One ${what} cannot span databases, and this one has ${places.join(' and ')}. Use a ${what} for each.`,
  );
}
