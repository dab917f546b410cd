import { rules } from '@unstale/core';
import { findTable } from '@unstale/sql';
import type { Link } from '../connections/link.js';
import type { Context } from '../context.js';
import { invalidArgument } from '../errors.js';
import type { Scope } from '../transactions/scope.js';
import { Changes } from './changes.js';
import { tablesWritten } from './reach.js';

export async function invalidateTables(context: Context, scope: Scope, given: readonly string[]): Promise<void> {
  if (!rules.texts.test(given)) throw invalidArgument("Pass the tables as an array of names, such as ['pages'].");
  const { router, invalidator, mapping } = context;
  if (invalidator.caches.size === 0) return;
  const names = [...given];
  const invalidate = async (outside: Scope, link: Link) => {
    // No table is sent to such a connection, but `native` can cache the rows of any that it has.
    const byNameOnly = !router.routedLinks.includes(link);
    const tables = names.filter((name) => byNameOnly || router.linkOf(name) === link);
    if (tables.length === 0) return;
    const changes = new Changes();
    try {
      const { schema } = await outside.inspect({ link, tables }, (session) => {
        session.watch.doubt();
        return session.snapshot();
      });
      changes.add(
        tablesWritten(
          byNameOnly ? tables.filter((name) => !schema || findTable(schema, name)) : tables,
          schema,
          mapping,
        ),
      );
    } catch (error) {
      // Without the schema, there is no telling what the write reached.
      invalidator.report(error);
      changes.add('all');
    }
    await invalidator.invalidate(link, changes);
  };
  await scope.afterwards(async (outside) => {
    await Promise.all(Array.from(router.links.values(), (link) => invalidate(outside, link)));
  });
}
