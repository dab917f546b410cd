export { defineConfig, type LoadedConfig, type UnstaleConfig } from './config.js';
export { findConfigFile, requireConfigFile } from './find-config.js';
export { loadConfig } from './load-config.js';
