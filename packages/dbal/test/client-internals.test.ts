import { createRequire } from 'node:module';
import { expect, it, onTestFinished, vi } from 'vitest';
import { columnsOf } from '../src/drivers/mysql/mysql2-internals.js';
import { onEachEngine, open } from './support/engines.js';

const require = createRequire(import.meta.url);
const incompatible = (member) =>
  expect.objectContaining({ code: 'CLIENT_INCOMPATIBLE', message: expect.stringContaining(member) });

/** Passes each client that `library[factory]` makes to `change`. */
function changeClients(library, factory, change) {
  const create = library[factory];
  const spy = vi.spyOn(library, factory).mockImplementation(function (config) {
    const client = new.target ? new create(config) : create(config);
    change(client);
    return client;
  });
  onTestFinished(() => spy.mockRestore());
}

function dropStatus({ connection }) {
  connection.prependListener('readyForQuery', (message) => delete message.status);
}

onEachEngine(
  ({ server }) => {
    it.each([
      ['connection.parsedStatements', ({ connection }) => delete connection.parsedStatements],
      ['connection.close', ({ connection }) => (connection.close = undefined)],
      ['connection.stream', ({ connection }) => delete connection.stream],
      ['connection.on', (client) => delete client.connection],
      ['"readyForQuery"', dropStatus],
    ])('connecting names %s when pg lacks it', async (member, change) => {
      changeClients(require('pg'), 'Client', change);
      await expect(open({ url: server().url }).query('SELECT 1')).rejects.toEqual(incompatible(member));
    });
  },
  ['postgres'],
);

onEachEngine(
  ({ server }) => {
    it('connecting says so when mysql2 has no socket', async () => {
      changeClients(require('mysql2'), 'createConnection', (client) => (client.stream.unref = undefined));
      await expect(open({ url: server().url }).query('SELECT 1')).rejects.toEqual(incompatible('connection.stream'));
    });
  },
  ['mariadb'],
);

it('refuses a prepared statement of mysql2 that has no columns', () => {
  expect(() => columnsOf({})).toThrow(incompatible('columns'));
});
