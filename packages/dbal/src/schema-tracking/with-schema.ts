import type { Session } from '../connections/session.js';
import { hasCode } from '../errors.js';
import { mayRetryWithNewSchema } from '../retry-rules.js';
import { missingNamespace, readNamespace, withNamespace } from '../schema/postgres/namespaces.js';
import type { SchemaSnapshot } from './schema-tracker.js';

/** In one statement. */
const MAX_NAMESPACES = 100;

/** Runs `work` with the known schema. If it fails because another process has changed the schema, it runs once more. */
export async function withSchema<Result>(
  session: Session,
  work: (snapshot: SchemaSnapshot) => Promise<Result>,
): Promise<Result> {
  const snapshot = await session.snapshot();
  try {
    return await withNamespaces(session, snapshot, work);
  } catch (error) {
    if (!mayRetryWithNewSchema(error, session.dataSource.traits)) throw error;
    session.schemaTracker.recheckNextTime();
    if (!session.usable) throw error;
    const latest = await session.snapshot();
    if (latest === snapshot && !hasCode(error, 'SCHEMA_CHANGED')) throw error;
    return withNamespaces(session, latest, work);
  }
}

/** Reads each PostgreSQL schema that `work` fails to compile without, and runs it again. */
async function withNamespaces<Result>(
  session: Session,
  snapshot: SchemaSnapshot,
  work: (snapshot: SchemaSnapshot) => Promise<Result>,
): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work(snapshot);
    } catch (error) {
      const name = missingNamespace(error);
      if (name === undefined || attempt > MAX_NAMESPACES) throw error;
      snapshot = await session.snapshot();
      const added = await readNamespace(session.connection.query, name);
      snapshot.schema = withNamespace(snapshot.schema!, added);
    }
  }
}
