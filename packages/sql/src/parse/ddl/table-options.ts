import { defaultCollation } from '../../collation/collations.js';
import type { TableOptions } from '../../syntax/ddl.js';
import type { Parser } from '../parser.js';
import { acceptPhrase, atEnd, parseSetting, parseSize, textOf } from './phrases.js';

/** Options that only tune MySQL's storage, and change no statement's result. */
const TUNING = new Set(
  (
    'ALGORITHM LOCK AVG_ROW_LENGTH CHECKSUM TABLE_CHECKSUM COMPRESSION DELAY_KEY_WRITE ENCRYPTED ENCRYPTION ' +
    'ENCRYPTION_KEY_ID KEY_BLOCK_SIZE MAX_ROWS MIN_ROWS PACK_KEYS PAGE_CHECKSUM PAGE_COMPRESSED ROW_FORMAT ' +
    'PAGE_COMPRESSION_LEVEL STATS_AUTO_RECALC STATS_PERSISTENT STATS_SAMPLE_PAGES TABLESPACE TRANSACTIONAL'
  ).split(' '),
);

const ORDINARY_ENGINES = /^(innodb|xtradb|myisam|aria|memory|heap|archive|csv|rocksdb|tokudb|ndb|ndbcluster)$/i;

type Draft = { -readonly [Field in keyof TableOptions]?: TableOptions[Field] };

/** In CREATE TABLE commas may separate the options; in ALTER TABLE a comma starts the next action. */
export function parseTableOptions(parser: Parser, commas: boolean): TableOptions {
  const options: Draft = {};
  const text = textOf(parser, () => {
    while (parseOption(parser, options)) if (commas) parser.accept(',');
  });
  return { ...options, text };
}

function parseOption(parser: Parser, options: Draft): boolean {
  const { type, key, value } = parser.token;
  if (acceptPhrase(parser, 'DEFAULT CHARACTER SET', 'DEFAULT CHARSET', 'CHARACTER SET', 'CHARSET')) {
    const charset = parseSetting(parser);
    options.collation ??= defaultCollation(charset);
  } else if (acceptPhrase(parser, 'DEFAULT COLLATE', 'COLLATE')) options.collation = parseSetting(parser).toLowerCase();
  else if (parser.accept('COMMENT')) options.comment = parseSetting(parser);
  else if (parser.accept('AUTO_INCREMENT')) {
    parser.accept('=');
    options.autoIncrement = parser.token.value;
    parseSize(parser);
  } else if (acceptPhrase(parser, 'ENGINE', 'TYPE')) {
    const engine = parseSetting(parser);
    if (!ORDINARY_ENGINES.test(engine)) options.unportable ??= `ENGINE=${engine}`;
  } else if (acceptPhrase(parser, 'DATA DIRECTORY', 'INDEX DIRECTORY', 'CONNECTION', 'INSERT_METHOD'))
    parseSetting(parser);
  else if (TUNING.has(type === 'quoted' ? value.toUpperCase() : key)) {
    parser.next();
    parseSetting(parser);
  } else if (parser.accept('WITH', 'SYSTEM', 'VERSIONING')) options.unportable ??= 'WITH SYSTEM VERSIONING';
  else if (parser.accept('PARTITION', 'BY')) {
    skipPartitions(parser);
  } else return false;
  return true;
}

/** Partitions only decide where MySQL keeps the rows. They end with the statement, or where its query starts. */
function skipPartitions(parser: Parser): void {
  for (
    let depth = 0;
    !atEnd(parser) && (depth > 0 || !['AS', 'SELECT', 'IGNORE', 'REPLACE'].includes(parser.token.key));
  ) {
    if (parser.at('(') && parser.peek().key === 'SELECT') return;
    const { key } = parser.next();
    depth += key === '(' ? 1 : key === ')' ? -1 : 0;
  }
}
