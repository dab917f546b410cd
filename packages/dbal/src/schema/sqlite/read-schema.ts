import { parseStoredTable, readStoredNote, sameName, type Schema, type Table } from '@unstale/sql';
import type { NativeQuery } from '../../drivers/driver.js';
import { withViewTypes } from '../columns.js';
import { grouped, select } from '../rows.js';
import { columnOf, type ColumnRow } from './columns.js';
import { readChecks, readForeignKeys, readKeys, type ForeignKeyRow, type IndexRow } from './constraints.js';
import { readTrigger, replacingTriggers, viewDependencies, VOLATILE_FUNCTIONS } from './dependencies.js';

interface ObjectRow {
  type: 'table' | 'view' | 'index' | 'trigger';
  name: string;
  tbl_name: string;
  sql: string;
  rootpage: number;
}

const OWN = "substr(m.name, 1, 7) <> 'sqlite_'";
const STORED = `m.type = 'table' AND m.rootpage > 0 AND ${OWN}`;
const OBJECTS = `SELECT type, name, tbl_name, sql, rootpage FROM sqlite_schema AS m WHERE ${OWN} ORDER BY rowid`;
const TEMPORARY = "SELECT type, name, tbl_name AS owner, sql FROM sqlite_temp_schema WHERE type <> 'index'";
const COLUMNS = `SELECT m.name AS owner, c.* FROM sqlite_schema AS m, pragma_table_xinfo(m.name) AS c WHERE ${STORED}`;
const FOREIGN_KEYS = `SELECT m.name AS owner, f.* FROM sqlite_schema AS m, pragma_foreign_key_list(m.name) AS f WHERE ${STORED}`;
const INDEXES = `
  SELECT m.name AS owner, i.name AS "index", i."unique", i.origin, i.partial, p.name AS "column", p."desc", p.coll
  FROM sqlite_schema AS m, pragma_index_list(m.name) AS i, pragma_index_xinfo(i.name) AS p
  WHERE ${STORED} AND p.key ORDER BY m.name, i.seq DESC, p.seqno`;

export async function readSqliteSchema(query: NativeQuery, only?: string): Promise<Schema> {
  const read = <Row>(sql: string) =>
    only === undefined
      ? select<Row>(query, sql)
      : select<Row>(query, sql.replace(OWN, '$& AND m.tbl_name = ? COLLATE NOCASE'), [only]);
  const byOwner = async <Row extends { owner: string }>(sql: string) =>
    grouped(await read<Row>(sql), ({ owner }) => owner.toLowerCase());
  const objects = await read<ObjectRow>(OBJECTS);
  const columnsOf = await byOwner<ColumnRow>(COLUMNS);
  const indexesOf = await byOwner<IndexRow>(INDEXES);
  const foreignKeysOf = await byOwner<ForeignKeyRow>(FOREIGN_KEYS);
  const temporaryOf = grouped(await select<ObjectRow & { owner: string }>(query, TEMPORARY), ({ owner }) =>
    owner.toLowerCase(),
  );
  const relations = objects
    .filter(({ type }) => type === 'table' || type === 'view')
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  const attachmentsOf = grouped(
    objects.filter(({ type }) => type === 'index' || type === 'trigger'),
    ({ tbl_name }) => tbl_name.toLowerCase(),
  );
  const names = new Map(relations.map(({ name }) => [name.toLowerCase(), name]));
  const functions = relations.some(({ type }) => type === 'view')
    ? await select<{ name: string }>(query, VOLATILE_FUNCTIONS)
    : [];
  const volatile = new Set(functions.map(({ name }) => name));
  const primaryKeyOf = (table: string) =>
    columnsOf(table.toLowerCase())
      .filter(({ pk }) => pk > 0)
      .sort((a, b) => a.pk - b.pk)
      .map(({ name }) => name);

  const tables: Table[] = [];
  for (const { type, name, sql, rootpage } of relations) {
    const owner = name.toLowerCase();
    const attached = attachmentsOf(owner);
    const triggers = [...attached, ...temporaryOf(owner)].filter(({ type }) => type === 'trigger');
    // The name of a temporary table or view hides this one, from one connection only.
    const hidden = temporaryOf(owner).some(({ type }) => type !== 'trigger');
    const common = {
      name,
      definition: sql,
      attachments: attached.map(({ name, sql }) => ({ name, sql })),
      triggers: [...triggers.map(({ name, sql }) => readTrigger(name, sql)), ...replacingTriggers(name, sql)],
      ...(hidden && { reach: { reads: [], repeatable: false } }),
    };
    if (rootpage === 0) {
      const note = readStoredNote(sql);
      const columns = withViewTypes(await computedColumns(query, name), note.columns);
      // A virtual table's rows come from its module, which may change them at any time.
      const reach =
        type === 'view' ? viewDependencies(name, sql, note, names, volatile) : { reads: [], repeatable: false };
      tables.push({ reach, ...common, kind: type as Table['kind'], columns, keys: [], foreignKeys: [] });
      continue;
    }
    const stored = parseStoredTable(sql);
    const rowid = indexesOf(owner).some(({ origin }) => origin === 'pk') ? undefined : primaryKeyOf(name)[0];
    const { collation, comment } = stored.note;
    tables.push({
      ...common,
      kind: 'table',
      columns: columnsOf(owner).map((row, at) => columnOf(row, stored.columns[at], sameName(row.name, rowid))),
      keys: readKeys(
        indexesOf(owner),
        rowid,
        stored,
        (index) => attached.find(({ name }) => name === index)?.sql ?? '',
      ),
      foreignKeys: readForeignKeys(foreignKeysOf(owner), stored, primaryKeyOf),
      checks: readChecks(stored),
      ...(/WITHOUT ROWID/i.test(stored.options) && { withoutRowid: true }),
      ...(collation && { collation }),
      ...(comment && { comment }),
    });
  }
  return { tables };
}

/** A view whose table is gone, or a virtual table whose module is missing, must not hide the rest of the schema. */
async function computedColumns(query: NativeQuery, name: string) {
  const rows = await select<ColumnRow>(query, 'SELECT * FROM pragma_table_xinfo(?) WHERE hidden <> 1', [name]).catch(
    (error: unknown) => {
      if (/no such|circularly|expected \d+ columns/.test(String(error))) return [];
      throw error;
    },
  );
  return rows.map((row) => columnOf(row, undefined, false));
}
