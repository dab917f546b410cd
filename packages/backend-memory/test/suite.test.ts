import { defineBackendSuite } from '@unstale/testing';
import { test } from 'vitest';

defineBackendSuite({ test, shared: false, configuration: () => ({ backend: 'transientMemory' }) });
