import type { WriteOutcome } from '@unstale/invalidation';
import { type KeyFetch, withoutEnd } from './key-fetch.js';
import type { Field, Query } from './pg-internals.js';

/** The server's answer to a query, before any type parser has seen it. This is what the cache stores. */
export interface StoredAnswer {
  /** Each column's name, table, number, type, size and modifier. */
  fields: [string, number, number, number, number, number][];
  rows: (string | null)[][];
  command: string;
}

/** Fills the returned answer as the server's messages pass. */
export function recordAnswer(query: Query): StoredAnswer {
  const answer: StoredAnswer = { fields: [], rows: [], command: '' };
  const { handleRowDescription, handleDataRow, handleCommandComplete } = query;
  query.handleRowDescription = (message) => {
    answer.fields = message.fields.map((f) => [
      f.name,
      f.tableID,
      f.columnID,
      f.dataTypeID,
      f.dataTypeSize,
      f.dataTypeModifier,
    ]);
    handleRowDescription.call(query, message);
  };
  query.handleDataRow = (message) => {
    answer.rows.push(message.fields);
    handleDataRow.call(query, message);
  };
  query.handleCommandComplete = (message, connection) => {
    answer.command = message.text;
    handleCommandComplete.call(query, message, connection);
  };
  return answer;
}

/** Hands the query the same messages again, so that the driver builds the result just as it does on a miss. */
export function replayAnswer(query: Query, answer: StoredAnswer, fieldPrototype: object): void {
  const fields = answer.fields.map((stored) => {
    const field = Object.create(fieldPrototype) as Field;
    [field.name, field.tableID, field.columnID, field.dataTypeID, field.dataTypeSize, field.dataTypeModifier] = stored;
    field.format = 'text';
    return field;
  });
  query.handleRowDescription({ fields });
  for (const row of answer.rows) query.handleDataRow({ fields: row });
  query.handleCommandComplete({ text: answer.command });
  query.handleReadyForQuery();
}

/** Makes a write return its rows' keys, and keeps that column from the caller. Fills the returned outcome. */
export function fetchKeys(query: Query, { suffix, side }: KeyFetch): WriteOutcome {
  const keys: unknown[][] = [];
  const { handleRowDescription, handleDataRow } = query;
  query.text = withoutEnd(query.text as string) + suffix;
  query.handleRowDescription = ({ fields }) => {
    if (fields.length > 1) handleRowDescription.call(query, { fields: fields.slice(0, -1) });
  };
  query.handleDataRow = ({ fields }) => {
    keys.push(JSON.parse(fields.pop()!) as unknown[]);
    if (fields.length > 0) handleDataRow.call(query, { fields });
  };
  return { [side]: keys };
}
