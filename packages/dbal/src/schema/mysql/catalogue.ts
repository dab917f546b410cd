import type { ReferentialAction } from '@unstale/sql';

/** Each query names one table of `information_schema` and this database, as joins between them are very slow. */
const from = (table: string, column = 'TABLE_SCHEMA') =>
  `FROM information_schema.${table} WHERE ${column} = DATABASE()`;

export interface RelationRow {
  owner: string;
  type: string;
  db: string;
  engine: string | null;
}

export const RELATIONS = `SELECT TABLE_NAME AS owner, TABLE_TYPE AS type, TABLE_SCHEMA AS db, ENGINE AS engine ${from('TABLES')}`;

export interface ColumnRow {
  owner: string;
  name: string;
  type: string;
  nullable: string;
  initial: string | null;
  extra: string;
  sorting: string | null;
  version: string;
}

export const COLUMNS = `
  SELECT TABLE_NAME AS owner, COLUMN_NAME AS name, CAST(COLUMN_TYPE AS CHAR) AS type, IS_NULLABLE AS nullable,
    CAST(COLUMN_DEFAULT AS CHAR) AS initial, EXTRA AS extra, COLLATION_NAME AS sorting, VERSION() AS version
  ${from('COLUMNS')} ORDER BY ORDINAL_POSITION`;

export interface IndexRow {
  owner: string;
  name: string;
  repeats: number;
  part: string | null;
  prefix: number | null;
  type: string;
}

export const INDEXES = `
  SELECT TABLE_NAME AS owner, INDEX_NAME AS name, NON_UNIQUE AS repeats, COLUMN_NAME AS part, SUB_PART AS prefix, INDEX_TYPE AS type
  ${from('STATISTICS')} ORDER BY INDEX_NAME, SEQ_IN_INDEX`;

export interface ReferenceRow {
  owner: string;
  name: string;
  part: string;
  parent: string;
  referenced: string;
}

export const REFERENCES = `
  SELECT TABLE_NAME AS owner, CONSTRAINT_NAME AS name, COLUMN_NAME AS part, REFERENCED_TABLE_NAME AS parent, REFERENCED_COLUMN_NAME AS referenced
  ${from('KEY_COLUMN_USAGE')} AND REFERENCED_TABLE_NAME IS NOT NULL ORDER BY CONSTRAINT_NAME, ORDINAL_POSITION`;

export interface ActionRow {
  owner: string;
  name: string;
  on_delete: ReferentialAction;
  on_update: ReferentialAction;
}

export const ACTIONS = `
  SELECT TABLE_NAME AS owner, CONSTRAINT_NAME AS name, DELETE_RULE AS on_delete, UPDATE_RULE AS on_update
  ${from('REFERENTIAL_CONSTRAINTS', 'CONSTRAINT_SCHEMA')}`;

export interface BodyRow {
  owner: string;
  name: string;
  event: string;
  body: string | null;
}

export const VIEWS = `SELECT TABLE_NAME AS owner, CAST(VIEW_DEFINITION AS CHAR) AS body ${from('VIEWS')}`;

export const TRIGGERS = `
  SELECT EVENT_OBJECT_TABLE AS owner, TRIGGER_NAME AS name, EVENT_MANIPULATION AS event, CAST(ACTION_STATEMENT AS CHAR) AS body
  ${from('TRIGGERS', 'EVENT_OBJECT_SCHEMA')} ORDER BY TRIGGER_NAME`;

export const ROUTINES =
  "SELECT ROUTINE_NAME AS name FROM information_schema.ROUTINES WHERE ROUTINE_SCHEMA NOT IN ('sys', 'mysql')";
