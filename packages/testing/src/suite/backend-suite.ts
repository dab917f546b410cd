import type { MaybePromise } from '@unstale/core';
import type { CacheConfiguration } from '@unstale/manager';
import { dependencyCases } from './dependency-cases.js';
import { graphCases } from './graph-cases.js';
import { invalidationCases } from './invalidation-cases.js';
import { loadingCases } from './loading-cases.js';
import { modelCases } from './model-cases.js';
import { CacheFixture } from './cache-fixture.js';
import { sharingCases } from './sharing-cases.js';
import { valueCases } from './value-cases.js';

/** The options of `defineBackendSuite`. */
export interface BackendSuiteOptions {
  /** The test runner's `test` or `it`. */
  test: (name: string, body: () => Promise<void>) => unknown;
  /** Returns the configuration of a cache on your backend. It is called for each test, so a server may start later. */
  configuration: () => MaybePromise<CacheConfiguration>;
  /** Whether two managers with this configuration see the same entries. Default: true. */
  shared?: boolean;
}

/**
 * Defines the tests that every backend must pass. Each test uses a prefix of its own.
 *
 * @example
 * defineBackendSuite({ test, configuration: () => ({ backend: createMyBackend }) });
 */
export function defineBackendSuite({ test, configuration, shared = true }: BackendSuiteOptions): void {
  const cases = {
    ...valueCases,
    ...invalidationCases,
    ...loadingCases,
    ...dependencyCases,
    ...modelCases,
    ...graphCases,
    ...(shared && sharingCases),
  };
  for (const [name, run] of Object.entries(cases)) {
    test(name, async () => {
      const fixture = new CacheFixture(await configuration(), shared);
      try {
        await run(fixture);
      } finally {
        await fixture.close();
      }
    });
  }
}
