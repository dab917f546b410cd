import type { Schema } from '@unstale/sql';
import type { NativeQuery } from '../../drivers/driver.js';
import { select } from '../rows.js';
import { forNamespace } from './catalogue.js';
import { readPostgresSchema } from './read-schema.js';

type Namespace = NonNullable<Schema['namespaces']>[number];

const NAMED = `SELECT nspname::text AS name FROM pg_namespace WHERE lower(nspname) = lower($1) ORDER BY nspname::text = $1 DESC`;

/** The schema's own spelling of its name, or undefined if it does not exist. */
export async function namespaceNamed(query: NativeQuery, written: string): Promise<string | undefined> {
  return (await select<{ name: string }>(query, NAMED, [written]))[0]?.name;
}

/**
 * A namespace is read only once a statement names it, since a database may have
 * thousands. One that does not exist has no tables.
 */
export async function readNamespace(query: NativeQuery, written: string): Promise<Namespace> {
  const name = (await namespaceNamed(query, written)) ?? written;
  const { tables } = await readPostgresSchema((sql, values) => query(forNamespace(sql, name), values));
  return { name, tables };
}

export function withNamespace(schema: Schema, added: Namespace): Schema {
  return { ...schema, namespaces: [...(schema.namespaces ?? []).filter(({ name }) => name !== added.name), added] };
}

/** The namespace that the compiler lacked, if that is why it failed. */
export function missingNamespace(error: unknown): string | undefined {
  return (error as { namespace?: string } | undefined)?.namespace;
}
