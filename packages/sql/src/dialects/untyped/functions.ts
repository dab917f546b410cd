import { sameNamed, renamed, type FunctionText } from './expressions.js';

type Table = Readonly<Record<string, FunctionText>>;

const SHARED: Table = {
  ...sameNamed('ABS SIGN FLOOR SQRT EXP LOWER UPPER LTRIM RTRIM ASCII'),
  ...sameNamed('NULLIF POWER', 2),
  ...sameNamed('REPLACE', 3),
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
const DEVIATION = 'STD STDDEV STDDEV_POP';
const VARIANCE = 'VARIANCE VAR_POP';
const datePart =
  (part: string): FunctionText =>
  (date) =>
    `DATEPART(${part}, ${date})`;
const extract =
  (part: string): FunctionText =>
  (date) =>
    `EXTRACT(${part} FROM ${date})`;

/** Operators and casts (`AS_…`) are entries too. Division by zero gives NULL, as in MySQL. */
export const ORACLE_FUNCTIONS: Table = {
  ...SHARED,
  ...sameNamed('TRIM CEIL LN'),
  ...sameNamed('LPAD RPAD', 3),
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
  REPEAT: (text, count) => `RPAD(${text}, LENGTH(${text}) * ${count}, ${text})`,
  TRUNCATE: renamed('TRUNC', 2),
  HOUR: (datetime) => `TO_NUMBER(TO_CHAR(${datetime}, 'HH24'))`,
  MINUTE: (datetime) => `TO_NUMBER(TO_CHAR(${datetime}, 'MI'))`,
  SECOND: (datetime) => `TO_NUMBER(TO_CHAR(${datetime}, 'SS'))`,
  QUARTER: (date) => `TO_NUMBER(TO_CHAR(${date}, 'Q'))`,
  DAYOFYEAR: (date) => `TO_NUMBER(TO_CHAR(${date}, 'DDD'))`,
  LAST_DAY: (date) => `TRUNC(LAST_DAY(${date}))`,
  DATEDIFF: (to, from) => `(TRUNC(CAST(${to} AS DATE)) - TRUNC(CAST(${from} AS DATE)))`,
  FROM_UNIXTIME: (seconds, ...rest) => (rest[0] ? undefined : `(DATE '1970-01-01' + ${seconds} / 86400)`),
  UNIX_TIMESTAMP: (datetime = 'SYS_EXTRACT_UTC(SYSTIMESTAMP)') =>
    `ROUND((CAST(${datetime} AS DATE) - DATE '1970-01-01') * 86400)`,
  YEAR: extract('YEAR'),
  MONTH: extract('MONTH'),
  DATE: (datetime) => `TRUNC(CAST(${datetime} AS DATE))`,
  '/': (a, b) => `${a} / NULLIF(${b}, 0)`,
  DIV: (a, b) => `TRUNC(${a} / NULLIF(${b}, 0))`,
  '&': (a, b) => `BITAND(${a}, ${b})`,
  '|': (a, b) => `${a} + ${b} - BITAND(${a}, ${b})`,
  '^': (a, b) => `${a} + ${b} - 2 * BITAND(${a}, ${b})`,
  AS_DECIMAL: (value, digits = '10', scale = '0') => `CAST(${value} AS NUMBER(${digits}, ${scale}))`,
  AS_DOUBLE: (value) => `CAST(${value} AS BINARY_DOUBLE)`,
  AS_CHAR: (value, ...length) => (length[0] ? `SUBSTR(TO_CHAR(${value}), 1, ${length[0]})` : `TO_CHAR(${value})`),
};

export const ORACLE_AGGREGATES: Table = {
  ...sameNamed('COUNT SUM AVG MIN MAX STDDEV_SAMP VAR_SAMP'),
  ...under(DEVIATION, renamed('STDDEV_POP')),
  ...under(VARIANCE, renamed('VAR_POP')),
};

export const MSSQL_FUNCTIONS: Table = {
  ...SHARED,
  ...sameNamed('CEILING REVERSE YEAR MONTH DAY'),
  ...sameNamed('LEFT RIGHT', 2),
  // LEN leaves trailing spaces out.
  ...under('CHAR_LENGTH CHARACTER_LENGTH', (text) => `(LEN(CAST(${text} AS NVARCHAR(MAX)) + N'.') - 1)`),
  ...under('IFNULL NVL', renamed('ISNULL', 2)),
  ...under('SUBSTRING SUBSTR MID', (text, start, length = '2147483647') =>
    /^[1-9]\d*$/.test(start) ? `SUBSTRING(${text}, ${start}, ${length})` : undefined,
  ),
  ...under('% MOD', (a, b) => `(${a} % NULLIF(${b}, 0))`),
  ...under(NOW, () => 'CAST(SYSUTCDATETIME() AS DATETIME2(0))'),
  ...under(TODAY, () => 'CAST(SYSUTCDATETIME() AS DATE)'),
  ...under('DATE AS_DATE', (datetime) => `CAST(${datetime} AS DATE)`),
  ...under('AS_SIGNED AS_UNSIGNED', (value) => `CAST(ROUND(${value}, 0) AS BIGINT)`),
  CEIL: renamed('CEILING'),
  DAYOFMONTH: renamed('DAY'),
  LN: renamed('LOG'),
  // Both are NULL if either value is, as in MySQL.
  GREATEST: (a, b, ...rest) =>
    rest[0] ? undefined : `CASE WHEN ${a} >= ${b} THEN ${a} WHEN ${a} < ${b} THEN ${b} END`,
  LEAST: (a, b, ...rest) => (rest[0] ? undefined : `CASE WHEN ${a} <= ${b} THEN ${a} WHEN ${a} > ${b} THEN ${b} END`),
  REPEAT: (text, count) => `REPLICATE(CAST(${text} AS NVARCHAR(MAX)), CASE WHEN ${count} < 0 THEN 0 ELSE ${count} END)`,
  TRUNCATE: (value, digits) => `ROUND(${value}, ${digits}, 1)`,
  HOUR: datePart('hour'),
  MINUTE: datePart('minute'),
  SECOND: datePart('second'),
  QUARTER: datePart('quarter'),
  DAYOFYEAR: datePart('dayofyear'),
  LAST_DAY: renamed('EOMONTH'),
  DATEDIFF: (to, from) => `DATEDIFF(day, ${from}, ${to})`,
  FROM_UNIXTIME: (seconds, ...rest) =>
    rest[0] ? undefined : `DATEADD(second, ${seconds}, CAST('1970-01-01' AS DATETIME2(0)))`,
  UNIX_TIMESTAMP: (datetime = 'SYSUTCDATETIME()') => `DATEDIFF_BIG(second, '19700101', ${datetime})`,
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
  ...sameNamed('COUNT SUM MIN MAX'),
  // The average of integers would be an integer.
  AVG: (value) => `AVG(${value} * 1.0)`,
  ...under(DEVIATION, renamed('STDEVP')),
  STDDEV_SAMP: renamed('STDEV'),
  ...under(VARIANCE, renamed('VARP')),
  VAR_SAMP: renamed('VAR'),
};
