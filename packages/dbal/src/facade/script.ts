import { spanError } from '../connections/router.js';
import type { Context } from '../context.js';
import { runScript, type ScriptOptions, type ScriptResult, type ScriptSource } from '../script/index.js';
import { changeSchema } from '../statements/definitions.js';
import type { Scope } from '../transactions/scope.js';

export async function executeScript(
  { router, mapping }: Context,
  scope: Scope,
  source: ScriptSource,
  options: ScriptOptions & { connection?: string },
): Promise<ScriptResult> {
  const route =
    options?.connection === undefined ? { link: router.main, tables: [] } : router.named(options.connection);
  const checkTables = (names: readonly string[]) => {
    const other = router.route(names);
    if (names.length > 0 && other.link !== route.link) throw spanError('script', [route, other]);
  };
  return scope.use(route, (session) =>
    changeSchema(session, mapping, (host) => runScript({ ...host, checkTables }, source, options)),
  );
}
