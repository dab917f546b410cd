export type { FollowOptions, FollowStats, UnfollowedTable } from './api.js';
export { checkFollowOptions } from './check-options.js';
export { Follower, type FollowerHost } from './follower.js';
export { serverStreams } from './server-streams.js';
export { sqliteStreams } from './sqlite-stream.js';
export type { ChangeSource } from './stream.js';
