import { PendingTags } from '@unstale/invalidation';

/** What a session may have changed. A write's tables are recorded before it is sent, because it may fail halfway. */
export class Changes extends PendingTags {
  schema = false;

  addSchema(): void {
    this.add('all');
    this.schema = true;
  }
}
