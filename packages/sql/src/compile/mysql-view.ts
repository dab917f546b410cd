import { parse } from '../parse/parse.js';
import type { Schema, Table } from '../schema/schema.js';
import { substitute } from '../script/substitute.js';
import type { Query } from '../syntax/index.js';
import { isRepeatable, survey } from './survey.js';
import { mayTakeTimeAsDate } from './time-as-date.js';

/**
 * The tables that a view on MySQL reads, and whether its rows depend on them alone. Returns undefined if that is not
 * known: the definition is hidden from the user, or uses another database or a stored function.
 */
export function mysqlViewReach(definition: string | null, database: string, schema: Schema): Table['reach'] {
  const written = parseDefinition(definition ?? '');
  if (!written) return undefined;
  const found = survey(written);
  if (found.callsUnknownFunction || found.tables.some((table) => (table.database ?? database) !== database))
    return undefined;
  // The server qualifies every name with the database, which a translation would refuse.
  const query = substitute(written, { database, valueOf: () => undefined });
  return {
    reads: [...new Set(found.tables.map(({ name }) => name))],
    repeatable: isRepeatable(found) && !mayTakeTimeAsDate(query, found, schema),
  };
}

function parseDefinition(definition: string): Query | undefined {
  try {
    const statement = parse(definition);
    return statement.kind === 'select' || statement.kind === 'compound' ? statement : undefined;
  } catch {
    return undefined;
  }
}
