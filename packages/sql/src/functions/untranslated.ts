import type { FunctionDefinition, FunctionTable } from '../types/function-definition.js';
import { UNKNOWN } from '../types/value-type.js';
import { MANY } from './render.js';

const NAMES = `
  AES_DECRYPT AES_ENCRYPT CHARSET CHR COERCIBILITY COLLATION COMPRESS CRC32C EXPORT_SET EXTRACTVALUE INET6_ATON
  INET6_NTOA IS_IPV4 IS_IPV6 JSON_ARRAY_INSERT JSON_DETAILED JSON_EQUALS JSON_MERGE JSON_MERGE_PRESERVE
  JSON_NORMALIZE JSON_OVERLAPS JSON_PRETTY JSON_SEARCH NATURAL_SORT_KEY PASSWORD SFORMAT UNCOMPRESS
  UNCOMPRESSED_LENGTH UPDATEXML
`;

const PURE: FunctionDefinition = { arity: [1, MANY], returns: UNKNOWN };

/** These run on MySQL alone. They are listed because they read no table, so results that use them may be cached. */
export const untranslatedFunctions: FunctionTable = Object.fromEntries(
  NAMES.trim()
    .split(/\s+/)
    .map((name) => [name, PURE]),
);
