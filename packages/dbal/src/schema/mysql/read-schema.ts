import {
  mysqlViewReach,
  readColumnType,
  type Column,
  type ForeignKey,
  type Key,
  type Schema,
  type Table,
} from '@unstale/sql';
import type { NativeQuery } from '../../drivers/driver.js';
import { typing } from '../columns.js';
import { grouped, inKeyOrder, select } from '../rows.js';
import { impliedTrigger } from '../trigger-writes.js';
import * as catalogue from './catalogue.js';
import { PROXY_ENGINES, triggerWrites } from './dependencies.js';
import { readVisibility } from './visibility.js';

export async function readMysqlSchema(query: NativeQuery): Promise<Schema> {
  const byOwner = async <Row extends { owner: string }>(sql: string, needed = true) =>
    grouped(needed ? await select<Row>(query, sql) : [], ({ owner }) => owner);
  const relations = (await select<catalogue.RelationRow>(query, catalogue.RELATIONS)).sort((a, b) =>
    a.owner < b.owner ? -1 : 1,
  );
  if (relations.length === 0) return { tables: [] };
  const { db } = relations[0]!;
  const columnsOf = await byOwner<catalogue.ColumnRow>(catalogue.COLUMNS);
  const indexesOf = await byOwner<catalogue.IndexRow>(catalogue.INDEXES);
  const referencesOf = await byOwner<catalogue.ReferenceRow>(catalogue.REFERENCES);
  const actionsOf = await byOwner<catalogue.ActionRow>(catalogue.ACTIONS, referencesOf.all.length > 0);
  const viewOf = await byOwner<catalogue.BodyRow>(
    catalogue.VIEWS,
    relations.some(({ type }) => type === 'VIEW'),
  );
  const triggersOf = await byOwner<catalogue.BodyRow>(catalogue.TRIGGERS);
  const routineRows = triggersOf.all.length > 0 ? await select<{ name: string }>(query, catalogue.ROUTINES) : [];
  const routines = new Set(routineRows.map(({ name }) => name.toLowerCase()));
  const byLowerCaseName = grouped(relations, ({ owner }) => owner.toLowerCase());
  const names = new Map(relations.map(({ owner }) => [owner.toLowerCase(), owner]));
  const visibility = await readVisibility(query, db, columnsOf.all[0]?.[0]?.version ?? '');

  const tables = relations.map(({ owner, type, engine }): Table => {
    const isProxy = PROXY_ENGINES.test(engine ?? '');
    const triggers = triggersOf(owner).map(({ name, event, body }) => ({
      name,
      events: [event.toLowerCase() as 'insert'],
      ...triggerWrites(visibility.routines ? body : null, names, routines),
    }));
    // Written tables are looked up in lower case, so two names that differ only in case would hide each other's
    // triggers.
    const mayWriteOtherTables = isProxy || !visibility.tables || byLowerCaseName(owner.toLowerCase()).length > 1;
    const reach = (type === 'SEQUENCE' || isProxy) && { reads: [], repeatable: false };
    return {
      name: owner,
      kind: type === 'VIEW' ? 'view' : 'table',
      columns: columnsOf(owner).map(columnOf),
      keys: inKeyOrder(grouped(indexesOf(owner), ({ name }) => name).all.map(keyOf)),
      foreignKeys: grouped(referencesOf(owner), ({ name }) => name).all.map((parts) =>
        foreignKeyOf(parts, actionsOf(owner)),
      ),
      triggers: mayWriteOtherTables ? [...triggers, impliedTrigger()] : triggers,
      ...(reach && { reach }),
      ...(type !== 'VIEW' && engine !== 'InnoDB' && { noRowLocks: true }),
    };
  });
  return {
    tables: tables.map((table) => {
      const reach = table.kind === 'view' && mysqlViewReach(viewOf(table.name)[0]?.body ?? null, db, { tables });
      return reach ? { ...table, reach } : table;
    }),
  };
}

function columnOf({ name, type, nullable, initial, extra, sorting, version }: catalogue.ColumnRow): Column {
  const read = readColumnType(type);
  // MariaDB gives a default as SQL, and MySQL gives a constant's bare text.
  const isSql =
    version.includes('MariaDB') || /DEFAULT_GENERATED/.test(extra) || /^CURRENT_TIMESTAMP/.test(initial ?? '');
  return {
    name,
    ...(read ? typing({ ...read, collation: sorting ?? undefined }) : { type: { kind: 'unknown' }, mysqlType: type }),
    nativeType: type,
    nullable: nullable === 'YES',
    ...(initial !== null && { default: isSql ? initial : `'${initial.replaceAll("'", "''")}'` }),
    ...(/auto_increment/i.test(extra) && { autoIncrement: true }),
    ...(/(VIRTUAL|STORED) GENERATED/.test(extra) && { generated: true }),
    ...(/on update/i.test(extra) && { touchedOnUpdate: true }),
    ...(sorting !== null && { collation: sorting }),
  };
}

function keyOf(parts: catalogue.IndexRow[]): Key {
  const { name, repeats, type } = parts[0]!;
  const special = type === 'FULLTEXT' || type === 'SPATIAL' || parts.some(({ part }) => part === null);
  return {
    name,
    kind: name === 'PRIMARY' ? 'primary' : Number(repeats) || special ? 'index' : 'unique',
    columns: parts.flatMap(({ part }) => part ?? []),
    ...(parts.some(({ prefix }) => prefix) && { lengths: parts.map(({ prefix }) => Number(prefix)) }),
    ...(special && { special }),
  };
}

/** The server may hide a key's actions from a user. We then assume CASCADE, which invalidates the most. */
function foreignKeyOf(parts: catalogue.ReferenceRow[], actions: catalogue.ActionRow[]): ForeignKey {
  const { name, parent } = parts[0]!;
  const action = actions.find((other) => other.name === name);
  return {
    name,
    columns: parts.map(({ part }) => part),
    referencedTable: parent,
    referencedColumns: parts.map(({ referenced }) => referenced),
    onDelete: action?.on_delete ?? 'CASCADE',
    onUpdate: action?.on_update ?? 'CASCADE',
  };
}
