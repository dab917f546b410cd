import { checkFields, invalidAddress, parseServerAddress, UnstaleError, type AddressSyntax } from '@unstale/core';
import { settingsOfClient } from './from-client.js';
import { sentinelFields, type RedisOptions } from './options.js';
import { DEFAULT_PORT, DEFAULT_SENTINEL_PORT, tlsOptions, type Login, type Server, type Settings } from './settings.js';

const SYNTAX: AddressSyntax = {
  schemes: ['redis', 'rediss'],
  defaultPort: DEFAULT_PORT,
  example: 'redis://host:6379/0',
};
const SENTINEL_SYNTAX: AddressSyntax = { ...SYNTAX, defaultPort: DEFAULT_SENTINEL_PORT, example: 'host:26379' };
const QUERY_NAMES = ['db', 'family', 'username', 'password'];

const invalid = (message: string) => new UnstaleError('INVALID_CONFIGURATION', message);

export function readSettings(options: RedisOptions, where: string): Settings {
  const given = (...names: (keyof RedisOptions)[]) => names.filter((name) => options[name] !== undefined);
  const [first, second] = given('client', 'url', 'cluster', 'sentinel');
  const conflict = second ?? (options.client && given('username', 'password', 'tls', 'database')[0]);
  if (conflict) throw invalid(`"${first}" and "${conflict}" in ${where} cannot be combined. Remove one of them.`);

  const { client, cluster, sentinel, url = '127.0.0.1' } = options;
  if (client) return settingsOfClient(client, where);
  if (sentinel) {
    checkFields(sentinel, sentinelFields, `"sentinel" in ${where}`);
    const sentinels = sentinel.servers.map((text, index) =>
      readServer(text, sentinel, SENTINEL_SYNTAX, `"sentinel.servers[${index}]" in ${where}`),
    );
    const { username, password, database, tls } = options;
    const login = { username, password, database, tls: tlsOptions(tls) };
    return { kind: 'sentinel', name: sentinel.name, sentinels, login };
  }
  if (cluster) {
    const nodes = cluster.map((text, index) => readServer(text, options, SYNTAX, `"cluster[${index}]" in ${where}`));
    const { login } = nodes.find((node) => node.login.password !== undefined) ?? nodes[0]!;
    if (nodes.some((node) => node.login.database)) {
      throw invalid(`A Redis Cluster has only database 0. Remove the database from ${where}.`);
    }
    // All nodes share one login, so one address that asks for TLS decides for all.
    const tls = nodes.find((node) => node.login.tls)?.login.tls;
    return { kind: 'cluster', seeds: nodes.map((node) => node.endpoint), login: { ...login, tls } };
  }
  return { kind: 'single', ...readServer(url, options, SYNTAX, `"url" in ${where}`) };
}

/** An option wins over the same thing in the address. */
function readServer(text: string, options: RedisOptions, syntax: AddressSyntax, field: string): Server {
  const { scheme, endpoint, username, password, resource, query } = parseServerAddress(text, syntax, field);
  if ([...query.keys()].some((name) => !QUERY_NAMES.includes(name))) {
    throw invalidAddress(field, `may have only these parameters: ${QUERY_NAMES.join(', ')}`, syntax);
  }
  const database = resource.replace(/\/$/, '') || (query.get('db') ?? '0');
  if (!/^\d{1,9}$/.test(database)) throw invalidAddress(field, 'must give the database as a number', syntax);
  const family = query.get('family') ?? '0';
  if (!/^[046]$/.test(family)) throw invalidAddress(field, 'must give the family as 0, 4 or 6', syntax);
  if (scheme === 'rediss' && options.tls === false) throw invalid(`${field} asks for TLS. Remove "tls: false".`);
  const login: Login = {
    username: options.username ?? username ?? query.get('username') ?? undefined,
    password: options.password ?? password ?? query.get('password') ?? undefined,
    tls: tlsOptions(options.tls ?? scheme === 'rediss'),
    database: options.database ?? Number(database),
    family: Number(family),
  };
  return { endpoint, login };
}
