import { keeping, renamed, type FunctionText } from './expressions.js';

type Table = Readonly<Record<string, FunctionText>>;

const SHARED: Table = {
  ...keeping('ABS SIGN FLOOR SQRT EXP LOWER UPPER LTRIM RTRIM ASCII'),
  ...keeping('NULLIF POWER', 2),
  ...keeping('REPLACE', 3),
  LCASE: renamed('LOWER'),
  UCASE: renamed('UPPER'),
  POW: renamed('POWER', 2),
  COALESCE: (first, ...rest) => (rest.length > 0 ? `COALESCE(${first}, ${rest.join(', ')})` : first),
  ISNULL: (value) => `CASE WHEN ${value} IS NULL THEN 1 ELSE 0 END`,
  ROUND: (value, digits = '0') => `ROUND(${value}, ${digits})`,
};

const under = (names: string, render: FunctionText): Table =>
  Object.fromEntries(names.split(' ').map((name) => [name, render]));
const NOW = 'NOW CURRENT_TIMESTAMP UTC_TIMESTAMP LOCALTIME LOCALTIMESTAMP';
const TODAY = 'CURDATE CURRENT_DATE UTC_DATE';
const extract =
  (part: string): FunctionText =>
  (date) =>
    `EXTRACT(${part} FROM ${date})`;

/** Operators and casts (`AS_…`) are entries too. Division by zero gives NULL, as in MySQL. */
export const ORACLE_FUNCTIONS: Table = {
  ...SHARED,
  ...keeping('TRIM CEIL LN'),
  ...keeping('LPAD RPAD', 3),
  ...under('CHAR_LENGTH CHARACTER_LENGTH', renamed('LENGTH')),
  ...under('LENGTH OCTET_LENGTH', renamed('LENGTHB')),
  ...under('IFNULL NVL', renamed('NVL', 2)),
  ...under(
    'SUBSTRING SUBSTR MID',
    (text, ...rest) => rest[0] && `SUBSTR(${text}, ${[`NULLIF(${rest[0]}, 0)`, ...rest.slice(1)].join(', ')})`,
  ),
  ...under('% MOD', (a, b) => `MOD(${a}, NULLIF(${b}, 0))`),
  ...under(NOW, () => 'CAST(SYS_EXTRACT_UTC(SYSTIMESTAMP) AS DATE)'),
  ...under(TODAY, () => 'TRUNC(SYS_EXTRACT_UTC(SYSTIMESTAMP))'),
  ...under('DAY DAYOFMONTH', extract('DAY')),
  ...under('AS_SIGNED AS_UNSIGNED', (value) => `CAST(${value} AS NUMBER(20))`),
  CEILING: renamed('CEIL'),
  GREATEST: (...values) => `GREATEST(${values.join(', ')})`,
  LEAST: (...values) => `LEAST(${values.join(', ')})`,
  LEFT: (text, count) => `SUBSTR(${text}, 1, ${count})`,
  RIGHT: (text, count) => `SUBSTR(${text}, GREATEST(LENGTH(${text}) - ${count}, 0) + 1)`,
  LOCATE: (needle, text, ...from) => `INSTR(${[`LOWER(${text})`, `LOWER(${needle})`, ...from].join(', ')})`,
  INSTR: (text, needle) => `INSTR(LOWER(${text}), LOWER(${needle}))`,
  YEAR: extract('YEAR'),
  MONTH: extract('MONTH'),
  DATE: (moment) => `TRUNC(CAST(${moment} AS DATE))`,
  '/': (a, b) => `${a} / NULLIF(${b}, 0)`,
  DIV: (a, b) => `TRUNC(${a} / NULLIF(${b}, 0))`,
  '&': (a, b) => `BITAND(${a}, ${b})`,
  '|': (a, b) => `${a} + ${b} - BITAND(${a}, ${b})`,
  '^': (a, b) => `${a} + ${b} - 2 * BITAND(${a}, ${b})`,
  AS_DECIMAL: (value, digits = '10', scale = '0') => `CAST(${value} AS NUMBER(${digits}, ${scale}))`,
  AS_DOUBLE: (value) => `CAST(${value} AS BINARY_DOUBLE)`,
  AS_CHAR: (value, ...length) => (length[0] ? `SUBSTR(TO_CHAR(${value}), 1, ${length[0]})` : `TO_CHAR(${value})`),
};

export const ORACLE_AGGREGATES: Table = keeping('COUNT SUM AVG MIN MAX STDDEV_POP STDDEV_SAMP VAR_POP VAR_SAMP');

export const MSSQL_FUNCTIONS: Table = {
  ...SHARED,
  ...keeping('CEILING REVERSE YEAR MONTH DAY'),
  ...keeping('LEFT RIGHT', 2),
  // LEN leaves trailing spaces out.
  ...under('CHAR_LENGTH CHARACTER_LENGTH', (text) => `(LEN(CAST(${text} AS NVARCHAR(MAX)) + N'.') - 1)`),
  ...under('IFNULL NVL', renamed('ISNULL', 2)),
  ...under('SUBSTRING SUBSTR MID', (text, start, length = '2147483647') =>
    /^[1-9]\d*$/.test(start) ? `SUBSTRING(${text}, ${start}, ${length})` : undefined,
  ),
  ...under('% MOD', (a, b) => `(${a} % NULLIF(${b}, 0))`),
  ...under(NOW, () => 'CAST(SYSUTCDATETIME() AS DATETIME2(0))'),
  ...under(TODAY, () => 'CAST(SYSUTCDATETIME() AS DATE)'),
  ...under('DATE AS_DATE', (moment) => `CAST(${moment} AS DATE)`),
  ...under('AS_SIGNED AS_UNSIGNED', (value) => `CAST(ROUND(${value}, 0) AS BIGINT)`),
  CEIL: renamed('CEILING'),
  DAYOFMONTH: renamed('DAY'),
  LN: renamed('LOG'),
  TRIM: (text) => `LTRIM(RTRIM(${text}))`,
  LOCATE: (needle, text, ...from) => `CHARINDEX(${[needle, text, ...from].join(', ')})`,
  INSTR: (text, needle) => `CHARINDEX(${needle}, ${text})`,
  '/': (a, b) => `1.0 * ${a} / NULLIF(${b}, 0)`,
  DIV: (a, b) => `CAST(${a} / NULLIF(${b}, 0) AS BIGINT)`,
  '&': (a, b) => `${a} & ${b}`,
  '|': (a, b) => `${a} | ${b}`,
  '^': (a, b) => `${a} ^ ${b}`,
  AS_DECIMAL: (value, digits = '10', scale = '0') => `CAST(${value} AS DECIMAL(${digits}, ${scale}))`,
  AS_DOUBLE: (value) => `CAST(${value} AS FLOAT)`,
  AS_CHAR: (value, length = 'MAX') => `CAST(${value} AS NVARCHAR(${length}))`,
  AS_DATETIME: (value, scale = '0') => `CAST(${value} AS DATETIME2(${scale}))`,
};

export const MSSQL_AGGREGATES: Table = {
  ...keeping('COUNT SUM MIN MAX'),
  // The average of integers would be an integer.
  AVG: (value) => `AVG(${value} * 1.0)`,
  STDDEV_POP: renamed('STDEVP'),
  STDDEV_SAMP: renamed('STDEV'),
  VAR_POP: renamed('VARP'),
  VAR_SAMP: renamed('VAR'),
};
