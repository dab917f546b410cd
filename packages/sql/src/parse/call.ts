import type { Aggregate, Call, Expression, Interval, Keyword } from '../syntax/index.js';
import { parseCast, parseConvert } from './cast.js';
import { parseLimit, parseOrderBy } from './clauses.js';
import { AGGREGATES, INTERVAL_UNITS } from './keywords.js';
import type { Parser } from './parser.js';
import { BIT_OR, PRECEDENCE } from './precedence.js';
import { call, literal, parseCharsetName, parseColumn, parseText } from './terms.js';
import { parseOver } from './window.js';

/** What stands between the parentheses of functions with a syntax of their own. */
const SPECIAL_FORMS = new Map<string, (parser: Parser, name: string) => Expression>(
  Object.entries({
    CAST: parseCast,
    CONVERT: parseConvert,
    TRIM: parseTrim,
    SUBSTRING: parseSubstring,
    SUBSTR: parseSubstring,
    MID: parseSubstring,
    TIMESTAMPADD: parseUnitFirst,
    TIMESTAMPDIFF: parseUnitFirst,
    DATE_ADD: parseDateShift,
    DATE_SUB: parseDateShift,
    ADDDATE: parseDateShift,
    SUBDATE: parseDateShift,
    VALUE: parseInserted,
    VALUES: parseInserted,
    ROW: (parser) => ({ kind: 'row', items: parser.expressionList() }),
    EXTRACT: (parser, name) => call(name, { kind: 'keyword', word: parseUnit(parser) }, after(parser, 'FROM')),
    POSITION: (parser) => call('LOCATE', parser.expression(BIT_OR), after(parser, 'IN')),
    MOD: (parser) => ({ kind: 'binary', operator: '%', left: parser.expression(), right: after(parser, ',') }),
    ISNULL: (parser) => ({ kind: 'is', negated: false, operand: parser.expression(), test: 'NULL' }),
    GET_FORMAT(parser, name) {
      const word = parser.token.type === 'word' ? parser.next().key : parser.fail('DATE, TIME or DATETIME');
      return call(name, { kind: 'keyword', word }, after(parser, ','));
    },
    CHAR(parser, name) {
      const operand: Call = { kind: 'call', name, args: parser.expressionList() };
      return parser.accept('USING')
        ? { kind: 'cast', operand, target: 'CHAR', charset: parseCharsetName(parser) }
        : operand;
    },
  }),
);

export function parseCall(parser: Parser): Expression {
  const name = parser.next().key;
  if (AGGREGATES.has(name)) return parseAggregate(parser, name);
  const special = SPECIAL_FORMS.get(name);
  if (special) return parser.parenthesized(() => special(parser, name));
  parser.expect('(');
  const args = parser.at(')') ? [] : parser.expressionList();
  parser.expect(')');
  if (parser.accept('WITHIN', 'GROUP')) parser.refuse(`${name} WITHIN GROUP`);
  return parser.at('OVER') ? { kind: 'call', name, args, over: parseOver(parser) } : { kind: 'call', name, args };
}

function parseAggregate(parser: Parser, name: string): Aggregate {
  parser.expect('(');
  const distinct = !parser.accept('ALL') && parser.accept('DISTINCT');
  const args = name === 'COUNT' && !distinct && parser.accept('*') ? [] : parser.expressionList();
  const collects = name === 'GROUP_CONCAT' || name === 'JSON_ARRAYAGG';
  const orderBy = collects ? parseOrderBy(parser) : undefined;
  const separator = name === 'GROUP_CONCAT' && parser.accept('SEPARATOR') ? parseText(parser) : undefined;
  const limit = collects ? parseLimit(parser) : undefined;
  parser.expect(')');
  const over = parser.at('OVER') ? parseOver(parser) : undefined;
  return { kind: 'aggregate', name, distinct, args, orderBy, separator, limit, over };
}

export function parseInterval(parser: Parser): Interval {
  parser.expect('INTERVAL');
  return { kind: 'interval', value: parser.expression(), unit: parseUnit(parser) };
}

/** Either `INTERVAL 1 DAY + date`, or the function `INTERVAL(n, bound, …)`. */
export function parseLeadingInterval(parser: Parser): Call {
  parser.expect('INTERVAL');
  const value = parser.expression(parser.at('(') ? Infinity : undefined);
  if (value.kind === 'row') return { kind: 'call', name: 'INTERVAL', args: value.items };
  const interval: Interval = { kind: 'interval', value, unit: parseUnit(parser) };
  parser.expect('+');
  return call('DATE_ADD', parser.expression(PRECEDENCE.get('*')), interval);
}

function parseUnit(parser: Parser): string {
  const unit = parser.token.key.replace(/^SQL_TSI_/, '');
  if (!INTERVAL_UNITS.has(unit)) parser.fail('a unit such as DAY');
  parser.next();
  return unit;
}

function after(parser: Parser, key: string): Expression {
  parser.expect(key);
  return parser.expression();
}

function parseInserted(parser: Parser): Expression {
  return { kind: 'inserted', column: parseColumn(parser).name };
}

function parseUnitFirst(parser: Parser, name: string): Call {
  return call(name, { kind: 'keyword', word: parseUnit(parser) }, after(parser, ','), after(parser, ','));
}

function parseDateShift(parser: Parser, name: string): Call {
  const date = parser.expression();
  parser.expect(',');
  return call(name, date, parser.at('INTERVAL') || name.includes('_') ? parseInterval(parser) : parser.expression());
}

function parseSubstring(parser: Parser, name: string): Call {
  const text = parser.expression();
  const [beforeStart, beforeLength] = parser.at('FROM') ? ['FROM', 'FOR'] : [',', ','];
  const start = after(parser, beforeStart);
  return parser.accept(beforeLength) ? call(name, text, start, parser.expression()) : call(name, text, start);
}

function parseTrim(parser: Parser, name: string): Call {
  const word = ['LEADING', 'TRAILING', 'BOTH'].find((side) => parser.accept(side));
  const side: Keyword = { kind: 'keyword', word: word ?? 'BOTH' };
  const first = word && parser.at('FROM') ? literal('text', ' ') : parser.expression();
  return word || parser.at('FROM') ? call(name, side, first, after(parser, 'FROM')) : call(name, first);
}
