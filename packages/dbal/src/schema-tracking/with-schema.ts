import type { Session } from '../connections/session.js';
import { hasCode } from '../errors.js';
import { mayRetryWithNewSchema } from '../retry-rules.js';
import type { SchemaSnapshot } from './schema-tracker.js';

/** Runs `work` with the known schema. If it fails because another process has changed the schema, it runs once more. */
export async function withSchema<Result>(
  session: Session,
  work: (snapshot: SchemaSnapshot) => Promise<Result>,
): Promise<Result> {
  const snapshot = await session.snapshot();
  try {
    return await work(snapshot);
  } catch (error) {
    if (!mayRetryWithNewSchema(error, session.dataSource.traits)) throw error;
    session.schemaTracker.recheckNextTime();
    if (!session.usable) throw error;
    const latest = await session.snapshot();
    if (latest === snapshot && !hasCode(error, 'SCHEMA_CHANGED')) throw error;
    return work(latest);
  }
}
