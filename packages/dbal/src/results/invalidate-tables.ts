import { rules } from '@unstale/core';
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
    const tables = names.filter((name) => router.linkOf(name) === link);
    if (tables.length === 0) return;
    const changes = new Changes();
    try {
      const { schema } = await outside.inspect({ link, tables }, (session) => {
        session.watch.doubt();
        return session.snapshot();
      });
      changes.add(tablesWritten(tables, schema, mapping));
    } catch (error) {
      // Without the schema, there is no telling what the write reached.
      invalidator.report(error);
      changes.add('all');
    }
    await invalidator.invalidate(link, changes);
  };
  await scope.afterwards(async (outside) => {
    await Promise.all(router.routedLinks.map((link) => invalidate(outside, link)));
  });
}
