export { defineConfig, loadConfig, type LoadedConfig, type UnstaleConfig } from '@unstale/config';
