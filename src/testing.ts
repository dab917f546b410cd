export { defineBackendSuite, ManualClock, type BackendSuiteOptions } from '@unstale/testing';
