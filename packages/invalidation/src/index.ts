export { keyColumns, MAX_ROWS } from './key-columns.js';
export { PendingTags } from './pending-tags.js';
export { ReadTags } from './read-tags.js';
export { databaseTag, tableReadTags, tableWriteTags, type TagScope } from './tag-names.js';
export type { OnWidening, Tracking, TrackingReason, WideningReason } from './tracking.js';
export { type WriteOutcome, WriteTags } from './write-tags.js';
