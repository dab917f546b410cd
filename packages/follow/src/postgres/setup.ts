import type { Clock } from '@unstale/core';
import { setupError } from '../errors.js';
import type { Query } from '../server-target.js';
import type { Relation } from './catalogue.js';

/** The application's statements queue behind our wait for a table's lock, so that wait is short. */
const LOCK_WAIT = '50ms';
const ALTERING_MS = 500;

/** Under a wildcard, the server would take our connection for a standby that has the commits on its disk. */
export const TAKES_ANY_STANDBY = "current_setting('synchronous_standby_names') ~ '[*]'";

const FACTS = `SELECT json_build_object(
  'role', quote_ident(session_user), 'version', current_setting('server_version_num')::int,
  'level', current_setting('wal_level'), 'standby', pg_is_in_recovery(), 'takesAnyStandby', ${TAKES_ANY_STANDBY},
  'utf8', current_setting('server_encoding') = 'UTF8',
  'mayReplicate', (SELECT rolsuper OR rolreplication OR EXISTS (SELECT FROM pg_roles r
    WHERE r.rolname = 'rds_replication' AND pg_has_role(session_user, r.oid, 'MEMBER')) FROM pg_roles WHERE rolname = session_user),
  'slots', current_setting('max_replication_slots')::int, 'usedSlots', (SELECT count(*) FROM pg_replication_slots),
  'senders', current_setting('max_wal_senders')::int, 'usedSenders', (SELECT count(*) FROM pg_stat_replication))::text AS json`;

type Facts = Record<'role' | 'level', string> &
  Record<'standby' | 'takesAnyStandby' | 'utf8' | 'mayReplicate', boolean> &
  Record<'version' | 'slots' | 'usedSlots' | 'senders' | 'usedSenders', number>;

/** Throws one error with all that an administrator has to do. */
export async function checkSetup(query: Query): Promise<{ readonly utf8: boolean }> {
  const facts = JSON.parse((await query<{ json: string }>(FACTS))[0]!.json) as Facts;
  const setting = (problem: string, name: string, value: string | number) =>
    `${problem} Run this, and restart the server:\nALTER SYSTEM SET ${name} = ${value};`;
  const steps = [
    facts.version < 130_000 && 'Upgrade the server to PostgreSQL 13 or later.',
    facts.standby && 'The server is a standby. Connect to the primary.',
    facts.level !== 'logical' && setting(`wal_level is ${facts.level}.`, 'wal_level', 'logical'),
    facts.usedSlots >= facts.slots &&
      setting('No replication slot is free.', 'max_replication_slots', facts.slots + 10),
    facts.usedSenders >= facts.senders && setting('No WAL sender is free.', 'max_wal_senders', facts.senders + 10),
    !facts.mayReplicate && `The role may not read the log. Run:\nALTER ROLE ${facts.role} REPLICATION;`,
    facts.takesAnyStandby &&
      'synchronous_standby_names has a *, so commits would count the follower as a standby. List the standbys by name.',
  ].filter((step) => step !== false);
  if (steps.length > 0) throw setupError(steps);
  return facts;
}

/** Other subscribers may rely on a published table's identity, and a column list would make it refuse updates. */
export function lacksOldValues({ kind, identity, owned, unlogged, family }: Relation): boolean {
  const isOurs = owned && family.some(({ visible }) => visible) && !family.some(({ published }) => published);
  return kind === 'r' && identity === 'd' && !unlogged && isOurs;
}

/** Makes the log carry the tables' old rows. One that is locked is left for later, and only invalidates more. */
export async function logOldValues(query: Query, relations: readonly Relation[], clock: Clock): Promise<void> {
  const until = clock.monotonic() + ALTERING_MS;
  for (const { id } of relations) {
    if (clock.monotonic() > until) return;
    await query(`SET LOCAL lock_timeout = '${LOCK_WAIT}'; ALTER TABLE ${id} REPLICA IDENTITY FULL`).catch((error) => {
      if (!(error as { severity?: string }).severity) throw error;
    });
  }
}
