import { UnstaleError } from '../errors.js';

/** A TCP endpoint, or a Unix socket at `path`. */
export type Endpoint =
  { readonly host: string; readonly port: number; readonly path?: undefined } | { readonly path: string };

export interface ServerAddress {
  readonly scheme: string;
  readonly endpoint: Endpoint;
  readonly username: string | undefined;
  readonly password: string | undefined;
  /** What follows the port, without its slash. */
  readonly resource: string;
  readonly query: URLSearchParams;
}

export interface AddressSyntax {
  /** The first is the default, for an address without a scheme. */
  readonly schemes: readonly string[];
  readonly defaultPort: number;
  readonly example: string;
}

export function describeEndpoint(endpoint: Endpoint): string {
  if (endpoint.path !== undefined) return endpoint.path;
  return `${endpoint.host.includes(':') ? `[${endpoint.host}]` : endpoint.host}:${endpoint.port}`;
}

/**
 * `field` names the option, as in `"url" in the options of cache "news"`. The address is left out, as it may hold a
 * password.
 */
export function invalidAddress(field: string, fault: string, { example }: AddressSyntax): UnstaleError {
  return new UnstaleError('INVALID_CONFIGURATION', `${field} ${fault}. Write it like ${example}.`);
}

/** Reads `[scheme://][user:password@]host[:port]`, `/path/to/socket` or `unix:///path/to/socket`. */
export function parseServerAddress(text: string, syntax: AddressSyntax, field: string): ServerAddress {
  const written = text.trim();
  const assumed = written.startsWith('/') ? 'unix' : syntax.schemes[0]!;
  const address = split(/^[a-z][\w+.-]*:\/\//i.test(written) ? written : `${assumed}://${written}`, syntax.defaultPort);
  if (address === undefined) {
    const hint = written.includes('@') ? ' (in a password, characters such as / ? # % must be percent-encoded)' : '';
    throw invalidAddress(field, `is not the address of one server${hint}`, syntax);
  }
  if (address.scheme !== 'unix' && !syntax.schemes.includes(address.scheme)) {
    throw invalidAddress(field, `must not start with ${address.scheme}://`, syntax);
  }
  return address;
}

function split(text: string, defaultPort: number): ServerAddress | undefined {
  try {
    const url = new URL(text);
    const scheme = url.protocol.slice(0, -1);
    const isSocket = scheme === 'unix';
    const isComplete = isSocket ? url.host === '' && url.pathname.length > 1 : /^[^,;%]+$/.test(url.hostname);
    if (!isComplete || url.port === '0' || url.hash !== '') return undefined;
    // An @ after the host is the end of a password that an unescaped character has cut short.
    if (!isSocket && (url.pathname + url.search).includes('@')) return undefined;
    const host = url.hostname.replace(/^\[|\]$/g, '').toLowerCase();
    return {
      scheme,
      endpoint: isSocket ? { path: decodeURIComponent(url.pathname) } : { host, port: Number(url.port || defaultPort) },
      username: decodeURIComponent(url.username) || undefined,
      password: decodeURIComponent(url.password) || undefined,
      resource: isSocket ? '' : url.pathname.slice(1),
      query: url.searchParams,
    };
  } catch {
    return undefined;
  }
}
