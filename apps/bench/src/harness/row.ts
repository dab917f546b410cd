export type ServerName = 'redis' | 'memcached' | 'postgres' | 'mariadb';

/** Operations a second and hit rates are better when higher; seconds and bytes when lower. */
export type Unit = 'rate' | 'share' | 'seconds' | 'bytes';

/** A bound on the ratio of the row's first contender's figure to this contender's. */
export type Target = { readonly atLeast: number } | { readonly atMost: number };

/** One contender's own server and folder, and the run's settings. */
export interface Environment {
  /** Its own server, if the row has one. */
  readonly url: string;
  /** Its own empty folder. */
  readonly directory: string;
  readonly rounds: number;
  /** The length of a round. */
  readonly seconds: number;
  readonly sakila?: string | undefined;
}

export interface Details {
  /** Seconds. */
  readonly p99?: number;
  /** Seconds of this process's CPU time for one operation. */
  readonly cpu?: number;
  /** Bytes of heap for one operation. */
  readonly allocated?: number;
  readonly note?: string;
}

export interface Trial {
  /** One round's figure, in the row's unit. It rejects if an answer was wrong. */
  round(): Promise<number>;
  /** Measured after the last round, so that the measuring does not slow the rounds. */
  details?(): Promise<Details>;
}

export interface Contender {
  readonly name: string;
  readonly target?: Target | undefined;
  /** Runs in the contender's own process, which ends with the row. */
  open(environment: Environment): Promise<Trial>;
}

export interface Row {
  readonly id: string;
  readonly title: string;
  readonly unit: Unit;
  readonly server?: ServerName | undefined;
  /** Whether the targets bound allocation as well as time. */
  readonly boundsAllocation?: boolean;
  /** The first is the subject, which the others are compared with. */
  readonly contenders: readonly Contender[];
}

export interface Section {
  readonly title: string;
  readonly rows: readonly Row[];
}
