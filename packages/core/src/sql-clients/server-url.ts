import { UnstaleError } from '../errors.js';

const ENGINES = new Map<string, ServerUrl['engine']>([
  ['postgres', 'postgres'],
  ['postgresql', 'postgres'],
  ['mysql', 'mysql'],
  ['mariadb', 'mysql'],
]);

/** The address of a PostgreSQL or MySQL database. */
export interface ServerUrl {
  readonly engine: 'postgres' | 'mysql';
  readonly url: URL;
  /** The options that it stands in, for error messages. */
  readonly where: string;
}

/** No message repeats the URL: in a malformed one, there is no telling where the password is. */
export function badUrl(where: string, problem: string): UnstaleError {
  return new UnstaleError('INVALID_CONFIGURATION', `"url" in ${where} ${problem}`);
}

/** `undefined` if the scheme is neither engine's. */
export function parseServerUrl(text: string, where: string): ServerUrl | undefined {
  const scheme = /^(\w+):/.exec(text)?.[1]?.toLowerCase();
  const engine = ENGINES.get(scheme ?? '');
  if (!engine) return undefined;
  // PostgreSQL allows a user without a host, for a socket that the query names.
  const address = text.replace(/@\//, '@localhost/');
  if (!/^\w+:\/\//.test(text) || !URL.canParse(address)) {
    const form = `${scheme}://user:password@host:port/database`;
    throw badUrl(where, `is not a valid URL. Write ${form}, percent-encoding each part.`);
  }
  const url = new URL(address);
  if (engine === 'mysql' && url.pathname.length <= 1) throw badUrl(where, 'names no database. Add /its_name.');
  return { engine, url, where };
}
