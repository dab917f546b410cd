import type { DataSource } from '../connections/data-source.js';
import type { Route } from '../connections/router.js';
import type { Context } from '../context.js';
import type { DdlConnection } from '../schema/index.js';
import { checkScript, runScript, type ScriptOptions, type ScriptResult, type ScriptSource } from '../script/index.js';
import { checkScriptArguments } from '../script/options.js';
import { changeSchema } from '../statements/definitions.js';
import type { Executor } from '../transactions/executor.js';

/** With routing, the script is checked for every connection that it concerns, and then each runs its own part. */
export async function executeScript(
  { router, mapping }: Context,
  executor: Executor,
  source: ScriptSource,
  options: ScriptOptions & { connection?: string },
): Promise<ScriptResult> {
  checkScriptArguments(source, options);
  const run = (route: Route, ownsTables?: DdlConnection['ownsTables']) =>
    executor.withSession(route, (session) =>
      changeSchema(session, mapping, (connection) => runScript({ ...connection, ownsTables }, source, options)),
    );
  const only = options.connection === undefined ? router.onlyRoute : router.named(options.connection);
  if (only) return run(only);

  const check = (dialect: DdlConnection['dialect'], ownsTables: DdlConnection['ownsTables']) =>
    checkScript({ dialect, ownsTables }, source, { ...options, onProgress: undefined });
  const ownedBy = (dataSource: DataSource) => (names: readonly string[]) =>
    router.route(names).dataSource === dataSource;
  const routes = new Map<DataSource, Route>();
  const { total } = await check('mysql', (names) => {
    const route = router.route(names);
    routes.set(route.dataSource, route);
    return true;
  });
  if (routes.size <= 1) return run([...routes.values()][0] ?? router.route([]));
  for (const dataSource of routes.keys()) await check(dataSource.dialect, ownedBy(dataSource));

  const results = [];
  for (const route of routes.values()) results.push(await run(route, ownedBy(route.dataSource)));
  const listed = results.flatMap((result) => result.skipped);
  const distinct = new Map(listed.map((entry) => [`${entry.file} ${entry.line} ${entry.kind} ${entry.name}`, entry]));
  const skipped = [...distinct.values()].sort((a, b) => a.line - b.line);
  const warnings = [...new Set(results.flatMap((result) => result.warnings ?? []))];
  return {
    statements: total - skipped.filter(({ kind }) => kind !== 'FOREIGN KEY').length,
    affectedRows: results.reduce((sum, { affectedRows }) => sum + affectedRows, 0),
    skipped,
    ...(warnings.length > 0 && { warnings }),
  };
}
