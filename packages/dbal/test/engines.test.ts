import { describe } from 'vitest';
import { describeDependencies } from './suites/dependencies.js';
import { describeHiddenReach } from './suites/hidden-reach.js';
import { describeOtherClients } from './suites/other-clients.js';
import { describeQueries } from './suites/queries.js';
import { describeResultCache } from './suites/result-cache.js';
import { describeResultProperty } from './suites/result-property.js';
import { describeSchemaChanges } from './suites/schema-changes.js';
import { describeServers } from './suites/servers.js';
import { describeSessionState } from './suites/session-state.js';
import { describeTransactions } from './suites/transactions.js';
import { onEachEngine } from './support/engines.js';

// One file, so that each server is started once.
onEachEngine((engine) => {
  describe('queries', () => describeQueries(engine));
  describe('transactions', () => describeTransactions(engine));
  describe('habits from other clients', () => describeOtherClients(engine));
  describe('schema changes', () => describeSchemaChanges(engine));
  describe('result cache', () => describeResultCache(engine));
  describe('result cache, hidden reach', () => describeHiddenReach(engine));
  describe('result cache, at random', () => describeResultProperty(engine));
  describe('dependencies', () => describeDependencies(engine));
  if (engine.name !== 'sqlite') describe('connections', () => describeServers(engine));
  if (engine.name !== 'sqlite') describe('session state', () => describeSessionState(engine));
});
