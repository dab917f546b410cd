import { defineBackendSuite } from '@unstale/testing';
import { test } from 'vitest';

defineBackendSuite({ test, configuration: () => ({ backend: 'database' }) });
