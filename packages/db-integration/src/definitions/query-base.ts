import type { Label } from './common.js';
import type { Hooks } from './hooks.js';

export interface QueryBase {
  /** The page's heading. Default: the query's name in words. */
  readonly title?: Label;
  /** A text below the heading, and on the index page. */
  readonly description?: Label;
  /** Hooks for this query. They run after the application's. */
  readonly hooks?: Hooks;
}
