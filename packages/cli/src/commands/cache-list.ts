import type { CacheDescription, CacheManager } from '@unstale/manager';
import { failureOf, type Report } from '../output/report.js';
import { safeToShow } from '../output/secrets.js';
import { columns, quoted } from '../output/text.js';
import { IN_OTHER_PROCESS, isInProcess, withCaches } from './caches.js';
import type { Options } from './options.js';

type Listing = Awaited<ReturnType<typeof inspect>>;

export function list(options: Options): Promise<Report> {
  return withCaches(options, async (caches, origin) => {
    const listings = await Promise.all(caches.describe().map((cache) => inspect(cache, caches)));
    const down = listings.filter(({ status }) => status === 'failed').map(({ name }) => name);
    return {
      data: { ...origin, caches: listings },
      lines: [`Configuration: ${origin.config}`, `Directory:     ${origin.directory}`, ...listings.flatMap(linesOf)],
      error:
        options.check && down.length > 0
          ? { code: 'BACKEND_UNAVAILABLE', message: `No answer from ${quoted(down)}. Check the backend.` }
          : undefined,
    };
  });
}

async function inspect(cache: CacheDescription, caches: CacheManager) {
  const { name, backend, groups, extension, sources } = cache;
  const paths = Object.keys(sources).filter((path, _, all) => !all.some((other) => other.startsWith(`${path}.`)));
  const settings = paths.sort().map((path) => [path, { value: valueAt(cache, path), source: sources[path]! }] as const);
  const reachability = await checkReachable(cache, caches);
  return {
    name,
    backend,
    groups,
    extension,
    reachable: reachability.status === 'reachable',
    ...reachability,
    settings: Object.fromEntries(settings),
  };
}

async function checkReachable(
  cache: CacheDescription,
  caches: CacheManager,
): Promise<{ status: string; message?: string }> {
  if (isInProcess(cache)) return { status: 'unreachable', message: IN_OTHER_PROCESS };
  return caches.ping(cache.name).then(
    () => ({ status: 'reachable' }),
    (error: unknown) => ({ status: 'failed', message: failureOf(error).message }),
  );
}

function valueAt(cache: CacheDescription, path: string): unknown {
  const [field, ...inner] = path.split('.');
  const value: unknown = cache[field as keyof CacheDescription];
  if (inner.length === 0) return value;
  return safeToShow(inner.join('.'), (value as Record<string, unknown>)[inner.join('.')]);
}

function linesOf({ name, reachable, message, settings }: Listing): string[] {
  const rows = Object.entries(settings).map(([path, { value, source }]) => [path, textOf(value), source]);
  return ['', `${name}  ${reachable ? 'reachable' : `unreachable: ${message}`}`, ...columns(rows, '  ')];
}

function textOf(value: unknown): string {
  if (Array.isArray(value)) return value.map(textOf).join(', ') || '(none)';
  return typeof value === 'string' ? value : JSON.stringify(value).replace(/^\{\}$/, '(none)');
}
