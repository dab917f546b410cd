import type { ConnectionOptions } from '@unstale/dbal';
import { createCacheManager, type CacheConfiguration, type CacheManager } from '@unstale/manager';
import { newsExtension } from './news/news-extension.js';

/** What each of the demo's processes needs in order to reach the same database and the same caches. */
export interface Setup {
  readonly url: string;
  readonly backend: CacheConfiguration;
  readonly directory: string;
  /** New for each run, which keeps it apart from everything else on the user's server. */
  readonly prefix: string;
  /** Seconds that one query may take, in all its modes together. */
  readonly timeout: number;
}

export const RESULT_CACHE = 'news_queries';

/** The demo's entries expire after this long, so that none stays on the user's server. */
const LIFETIME_SECONDS = 600;

/** The backend for compiled statements. They must be shared between processes, so the file replaces memory. */
export function statementBackend({ backend }: Pick<Setup, 'backend'>): CacheConfiguration {
  return backend.backend === 'transientMemory' ? { backend: 'database' } : backend;
}

export function openCaches(setup: Setup): CacheManager {
  const withShortLifetime = (configuration: CacheConfiguration) => ({
    ...configuration,
    defaultLifetime: LIFETIME_SECONDS,
  });
  return createCacheManager({
    directory: setup.directory,
    prefix: setup.prefix,
    extensions: [newsExtension],
    cacheConfigurations: {
      news_pages: withShortLifetime(setup.backend),
      [RESULT_CACHE]: withShortLifetime(setup.backend),
      dbal: withShortLifetime(statementBackend(setup)),
    },
  });
}

/** A server goes on with a query after its client was killed, unless it has a limit of its own. */
function timeLimit({ url, timeout }: Setup): string[] {
  // A second longer, so that the demo's own message comes first.
  const seconds = Math.ceil(timeout) + 1;
  if (url.startsWith('sqlite:')) return [];
  if (/^postgres/i.test(url)) return [`SET statement_timeout = ${seconds * 1000}`];
  const [mariadb, mysql] = [`max_statement_time = ${seconds}`, `max_execution_time = ${seconds * 1000}`];
  return [`SET @demo = 1 /*M!100101 , ${mariadb} */ /*!50708 , ${mysql} */`];
}

/** Every connection to the measured database is made with these. The engine itself then refuses any write. */
export function readOnlyConnection(setup: Setup) {
  return { url: setup.url, readOnly: true, onConnect: timeLimit(setup) } satisfies ConnectionOptions;
}
