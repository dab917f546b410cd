import { checkFields, describeValue, rules } from '@unstale/core';
import type { NativeOptions } from '../api/database.js';
import type { Session } from '../connections/session.js';
import type { Context } from '../context.js';
import { digest } from '../digest.js';
import { invalidArgument, invalidParameter } from '../errors.js';
import { namesUnreadableView, tablesRead, tablesWritten } from '../results/reach.js';
import { CACHE_RULE, readCacheOption, readThrough } from '../results/read-through.js';
import { declaredResult } from '../rows/shape.js';
import type { Scope } from '../transactions/scope.js';
import { effectsOf, isDdl } from './native-text.js';
import { nativeValues } from './native-values.js';
import type { Outcome } from './outcome.js';
import { guardSession } from './session-state.js';

const FIELDS = { reads: rules.texts, writes: rules.texts, connection: rules.text, cache: CACHE_RULE };

export async function runNative(
  context: Context,
  scope: Scope,
  sql: string,
  params: unknown,
  options: NativeOptions,
): Promise<Outcome> {
  if (typeof sql !== 'string') throw invalidArgument(`Pass the SQL as a string, got ${describeValue(sql)}.`);
  if (!Array.isArray(params))
    throw invalidParameter(`db.native() takes an array of values, got ${describeValue(params)}.`);
  checkFields(options, FIELDS, 'the options of db.native()', 'INVALID_ARGUMENT');
  const { router, mapping, invalidator, resultStats } = context;
  const { reads, writes, connection } = options;
  const caching = readCacheOption(context, options.cache);
  if (caching && !reads) throw invalidArgument('To cache native SQL, name the tables that it reads: { reads: [...] }.');
  const route = connection ? router.named(connection) : router.route([...(reads ?? []), ...(writes ?? [])]);
  const effects = effectsOf(sql, reads, writes);

  const latestSchema = async (session: Session) => {
    await invalidator.catchUp(session);
    return session.snapshot();
  };
  const send = async (session: Session): Promise<Outcome> => {
    const { dialect } = session.link;
    const values = nativeValues(dialect, params);
    if (isDdl(sql)) session.checkDdlAllowed();
    guardSession(session, sql, true);
    if (effects.writes === 'all' || invalidator.caches.size === 0) session.changes.add(effects.writes);
    else if (effects.writes.length > 0) {
      session.changes.add(tablesWritten(effects.writes, (await latestSchema(session)).schema, mapping));
    } else if (!reads && !writes && namesUnreadableView(sql, (await session.snapshot()).schema)) {
      session.changes.add('all');
    }
    const run = async () => session.connection.run(sql, values);
    const result = await (effects.mayChangeSchema ? session.changingSchema(run) : run());
    return dialect === 'sqlite' ? declaredResult(result) : result;
  };
  if (!caching) return scope.use(route, send);

  const { link } = route;
  const planned = link.watch.presumed ?? (await scope.inspect(route, latestSchema));
  const tables = tablesRead(reads!, planned.schema, mapping);
  const values = nativeValues(link.dialect, params);
  let used = planned;
  const load = async (session: Session) => {
    used = await latestSchema(session);
    return send(session);
  };
  const outcome: Outcome =
    tables && effects.repeatable && !scope.inTransaction
      ? await readThrough(context, caching, {
          link,
          key: digest(JSON.stringify([sql, planned.fingerprint, tables])),
          values,
          tables,
          run: () => scope.use(route, load),
          isCurrent: () => used === planned,
        })
      : { ...(await scope.use(route, send)), cache: 'uncached' };
  resultStats.countRead(sql, link.name, tables ?? [], outcome.cache!);
  return outcome;
}
