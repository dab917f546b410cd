import { bentoCacheScenario } from './cache/bentocache.js';
import { cacheScenarios } from './cache/backends.js';
import { drizzleScenarios } from './drizzle/scenarios.js';
import { pageScenarios } from './pages/scenarios.js';
import { followScenarios } from './follow/scenarios.js';
import type { Scenario } from './scenario.js';
import { sqlScenarios } from './sql/scenarios.js';

export const scenarios: readonly Scenario[] = [
  ...cacheScenarios,
  ...sqlScenarios,
  ...followScenarios,
  ...pageScenarios,
  ...drizzleScenarios,
  bentoCacheScenario,
];
