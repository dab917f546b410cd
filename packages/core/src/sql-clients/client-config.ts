import { isRecord } from '../fields.js';
import type { ServerUrl } from './server-url.js';
import { readUrlTls, type UrlTls } from './url-tls.js';

type Options = Readonly<Record<string, unknown>>;

/**
 * The options for pg's `Client` or mysql2's `createConnection`. `driverOptions` win over the URL, field by field, but
 * TLS is on if either asks for it. The clients are not given the URL, since each would drop some of what it says.
 */
export function sqlClientConfig(server: ServerUrl, driverOptions: Options = {}): Record<string, unknown> {
  const tls = readUrlTls(server);
  const { connectionString: _, uri: __, ...given } = defined(driverOptions);
  const { ssl: urlSsl, ...fromUrl } = urlFields(server, tls.others);
  const ssl = sslOption(server, tls, urlSsl, given.ssl);
  return defined({ ...fromUrl, ...given, ssl });
}

function defined(options: Options): Record<string, unknown> {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => (value ?? '') !== ''));
}

function urlFields({ engine, url }: ServerUrl, query: URLSearchParams): Options {
  const address = defined({
    host: decode(url.hostname.replace(/^\[(.*)\]$/, '$1')),
    port: url.port && Number(url.port),
    user: decode(url.username),
    password: decode(url.password),
  });
  const database = defined({ database: decode(url.pathname.slice(1)) });
  // As each client has it: only pg lets the query replace the address, and only mysql2 reads its values as JSON.
  if (engine === 'postgres') return { ...address, ...defined(Object.fromEntries(query)), ...database };
  return { ...Object.fromEntries([...query].map(([name, text]) => [name, fromJson(text)])), ...address, ...database };
}

/** A `%` that starts no escape is taken as it is. */
function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function fromJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** `urlSsl` is mysql2's own form of the parameter: an object, or the name of a profile. */
function sslOption(server: ServerUrl, tls: UrlTls, urlSsl: unknown, given: unknown): unknown {
  const { mode, options } = tls;
  const own = given || urlSsl;
  if (!own && (mode === undefined || mode === 'off')) return mode === 'off' ? false : given;
  if (typeof own === 'string' && server.engine === 'mysql') return own;
  const ssl = { ...options, ...fieldsOf(urlSsl), ...fieldsOf(given) };
  // Prisma names the server's certificate `sslcert`. A client's own certificate is of no use without a key.
  if (options.cert && !ssl.key && !ssl.ca) [ssl.ca, ssl.cert] = [ssl.cert, undefined];
  return { ...checkOptions(server, given === 'no-verify' ? given : mode, Boolean(ssl.ca)), ...defined(ssl) };
}

function fieldsOf(ssl: unknown): Options {
  // pg hides the `key` of an object that it has been given, by making it non-enumerable.
  return isRecord(ssl) ? defined({ ...ssl, key: ssl.key }) : {};
}

/** Each client's options for how much of the server's certificate is checked. */
function checkOptions({ engine, url }: ServerUrl, mode: UrlTls['mode'], hasOwnAuthority: boolean): Options {
  if (mode === 'on' && url.searchParams.get('uselibpqcompat') === 'true') {
    mode = hasOwnAuthority ? 'verify-ca' : 'no-verify';
  }
  if (mode === 'no-verify') return { rejectUnauthorized: false };
  // Anybody can get a certificate from a public authority, so with those the host's name is always checked.
  if (engine === 'postgres') return mode === 'verify-ca' && hasOwnAuthority ? { checkServerIdentity: () => {} } : {};
  if (mode === undefined || mode === 'off') return {};
  // The certificates that MySQL makes for itself name no host.
  return { verifyIdentity: mode === 'verify-full' || !hasOwnAuthority };
}
