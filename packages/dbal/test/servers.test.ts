import { describe } from 'vitest';
import { describeDeadConnections } from './suites/dead-connections.js';
import { describeMysqlSettings, describePostgresSettings } from './suites/server-settings.js';
import { onEachEngine } from './support/engines.js';

onEachEngine(
  (engine) => {
    describe('dead connections', () => describeDeadConnections(engine));
    describe('settings', () => (engine.name === 'postgres' ? describePostgresSettings : describeMysqlSettings)(engine));
  },
  ['postgres', 'mariadb'],
);
