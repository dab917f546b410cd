import type { DialectName } from '@unstale/sql';

/** The options of all commands; each has only those that it declares. */
export interface Options {
  readonly config?: string;
  readonly json?: boolean;
  readonly group?: readonly string[];
  readonly groups?: readonly string[];
  readonly to?: DialectName;
  readonly encoding?: string;
  readonly url?: string;
  readonly port?: number;
  readonly connection?: string;
  readonly skipUnsupported?: boolean;
  readonly quiet?: boolean;
  readonly check?: boolean;
}
