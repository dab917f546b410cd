import type { Link } from '../connections/link.js';
import type { Route } from '../connections/router.js';
import type { Context } from '../context.js';
import type { Session } from '../schema/index.js';
import { checkScript, runScript, type ScriptOptions, type ScriptResult, type ScriptSource } from '../script/index.js';
import { checkScriptArguments } from '../script/options.js';
import { changeSchema } from '../statements/definitions.js';
import type { Scope } from '../transactions/scope.js';

/** With routing, the script is checked for every connection that it concerns, and then each runs its own part. */
export async function executeScript(
  { router, mapping }: Context,
  scope: Scope,
  source: ScriptSource,
  options: ScriptOptions & { connection?: string },
): Promise<ScriptResult> {
  checkScriptArguments(source, options);
  const run = (route: Route, takes?: Session['takes']) =>
    scope.use(route, (session) =>
      changeSchema(session, mapping, (host) => runScript({ ...host, takes }, source, options)),
    );
  const only = options.connection === undefined ? router.onlyRoute : router.named(options.connection);
  if (only) return run(only);

  const check = (dialect: Session['dialect'], takes: Session['takes']) =>
    checkScript({ dialect, takes } as Session, source, { skipUnsupported: options.skipUnsupported });
  const takenBy = (link: Link) => (names: readonly string[]) => router.route(names).link === link;
  const routes = new Map<Link, Route>();
  const { total } = await check('mysql', (names) => {
    const route = router.route(names);
    routes.set(route.link, route);
    return true;
  });
  if (routes.size <= 1) return run([...routes.values()][0] ?? router.route([]));
  for (const link of routes.keys()) await check(link.dialect, takenBy(link));

  const results = [];
  for (const route of routes.values()) results.push(await run(route, takenBy(route.link)));
  const listed = results.flatMap((result) => result.skipped);
  const distinct = new Map(listed.map((entry) => [`${entry.line} ${entry.kind} ${entry.name}`, entry]));
  const skipped = [...distinct.values()].sort((a, b) => a.line - b.line);
  return {
    statements: total - skipped.filter(({ kind }) => kind !== 'FOREIGN KEY').length,
    affectedRows: results.reduce((sum, { affectedRows }) => sum + affectedRows, 0),
    skipped,
  };
}
