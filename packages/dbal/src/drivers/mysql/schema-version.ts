const CATALOGUES = [
  ['COLUMNS', 'TABLE_SCHEMA', 'TABLE_NAME, COLUMN_NAME, ORDINAL_POSITION, COLUMN_TYPE, IS_NULLABLE, COLUMN_KEY, EXTRA'],
  ['VIEWS', 'TABLE_SCHEMA', 'TABLE_NAME, VIEW_DEFINITION'],
  ['TRIGGERS', 'EVENT_OBJECT_SCHEMA', 'EVENT_OBJECT_TABLE, EVENT_MANIPULATION, ACTION_STATEMENT'],
  ['ROUTINES', 'ROUTINE_SCHEMA', 'ROUTINE_NAME'],
  ['REFERENTIAL_CONSTRAINTS', 'CONSTRAINT_SCHEMA', 'TABLE_NAME, REFERENCED_TABLE_NAME, UPDATE_RULE, DELETE_RULE'],
] as const;

/** MySQL has no schema version, so this takes a checksum of the definitions that compiled statements depend on. */
export const SCHEMA_VERSION = CATALOGUES.map(
  ([table, owner, columns]) =>
    `SELECT COUNT(*), SUM(CRC32(CONCAT_WS(' ', ${columns}))) FROM information_schema.${table} WHERE ${owner} = DATABASE()`,
).join(' UNION ALL ');
