import { toInteger } from '../settings.js';

type Parse = (text: string) => unknown;

const asText: Parse = (text) => text;
/** MySQL's zero date is stored as `-infinity`. */
const asDate: Parse = (text) => (text === '-infinity' ? '0000-00-00' : text);
const asDateTime: Parse = (text) => (text === '-infinity' ? '0000-00-00 00:00:00' : text.replace(/\+00$/, ''));

/** By type id: MySQL's name for the type, and how its text becomes a row value. Any other type stays text. */
const TYPES = new Map<number, readonly [name: string, parse: Parse]>([
  [16, ['tinyint', (text) => (text === 't' ? 1 : 0)]],
  [17, ['blob', asBytes]],
  [20, ['bigint', toInteger]],
  [21, ['smallint', Number]],
  [23, ['int', Number]],
  [25, ['text', asText]],
  [26, ['int', Number]],
  [114, ['json', asText]],
  [700, ['float', Number]],
  [701, ['double', Number]],
  [1042, ['char', (text) => text.replace(/(?<! ) +$/, '')]],
  [1043, ['varchar', asText]],
  [1082, ['date', asDate]],
  [1083, ['time', asText]],
  [1114, ['datetime', asDateTime]],
  [1184, ['timestamp', asDateTime]],
  [1186, ['time', intervalAsTime]],
  [1700, ['decimal', asText]],
  [3802, ['json', asText]],
]);

/** Given to each client, so that the parsers which pg shares with the application stay as they are. */
export const typeParsers = { getTypeParser: (id: number): Parse => TYPES.get(id)?.[1] ?? asText };

export function typeName(id: number): string | undefined {
  return TYPES.get(id)?.[0];
}

/** In either of the forms that `bytea_output` chooses between. */
function asBytes(text: string): Buffer {
  if (text.startsWith('\\x')) return Buffer.from(text.slice(2), 'hex');
  const unescape = (_: string, code: string) => (code === '\\' ? code : String.fromCharCode(parseInt(code, 8)));
  return Buffer.from(text.replace(/\\(\\|\d{3})/g, unescape), 'latin1');
}

/** MySQL's TIME counts days as hours. An interval of months has no such form, and stays as it is. */
function intervalAsTime(text: string): string {
  const match = /^([+-]?\d+) days?(?: ([+-]?)(\d+):(\d+):([\d.]+))?$/.exec(text);
  if (!match) return text;
  const [, days, sign, hours = 0, minutes = 0, seconds = 0] = match;
  const time = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  const total = Number(days) * 86_400 + (sign === '-' ? -time : time);
  const micros = Math.round(Math.abs(total) * 1e6);
  const whole = Math.floor(micros / 1e6);
  const parts = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60, whole % 60];
  const fraction = `.${String(micros % 1e6).padStart(6, '0')}`.replace(/\.?0*$/, '');
  return (total < 0 ? '-' : '') + parts.map((part) => String(part).padStart(2, '0')).join(':') + fraction;
}
