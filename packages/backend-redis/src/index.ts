export { redisBackend } from './redis-backend.js';
export type { RedisOptions } from './settings/options.js';
