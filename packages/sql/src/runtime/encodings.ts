import { createHash } from 'node:crypto';
import { crc32 } from 'node:zlib';
import { strict, strictExact, strictInteger, type SqliteFunctions } from './sqlite-function.js';

export const DIGITS = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ';

/** These patterns mean the same in JavaScript and in PostgreSQL. */
export const BASE64 = '^(?:[A-Za-z0-9+/]{4})*(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$';
export const ADDRESS = '^([0-9]{1,3})(?:[.]([0-9]{1,3})(?=[.]))?(?:[.]([0-9]{1,3})(?=[.]))?(?:[.]([0-9]{1,3}))?$';

/** The Soundex digit of each letter from A to Z. */
export const SOUNDS = '01230120022455012623010202';

const BASE64_PATTERN = new RegExp(BASE64);
const SHA2_SIZES = [224, 256, 384, 512];

function digest(algorithm: string, data: string | Buffer): string {
  return createHash(algorithm).update(data).digest('hex');
}

/** SQLite holds an integer from 2^63 on as text. */
function unsigned(value: bigint | string): bigint {
  return BigInt.asUintN(64, BigInt(value));
}

/** A negative base stands for signed 64-bit numbers. */
function convertBase(text: string, from: number, to: number): string | undefined {
  const [source, target] = [Math.abs(from), Math.abs(to)];
  if (text === '' || Math.min(source, target) < 2 || Math.max(source, target) > 36) return undefined;
  const [, sign, digits] = new RegExp(`^\\s*([-+]?)0*([${DIGITS.slice(0, source)}]{0,65})`, 'i').exec(text)!;
  const size = [...digits!].reduce((sum, digit) => sum * BigInt(source) + BigInt(parseInt(digit, source)), 0n);
  const isNegative = sign === '-';
  const most = from > 0 ? 2n ** 64n - 1n : 2n ** 63n - (isNegative ? 0n : 1n);
  const value = size <= most ? (isNegative ? -size : size) : most;
  return (to < 0 ? BigInt.asIntN(64, value) : BigInt.asUintN(64, value)).toString(target).toUpperCase();
}

/** INET_ATON. In an address with fewer than four parts, the last part is still the last byte. */
function addressNumber(text: string): number | undefined {
  const bytes = new RegExp(ADDRESS).exec(text)?.slice(1) as (string | undefined)[] | undefined;
  if (!bytes || bytes.some((byte) => Number(byte) > 255)) return undefined;
  return bytes[3] === undefined ? Number(bytes[0]) : bytes.reduce((sum, byte) => sum * 256 + Number(byte ?? 0), 0);
}

/** MariaDB's SOUNDEX has no length limit, and vowels do not separate equal sounds. */
function soundex(text: string): string {
  const letters = [...text.replace(/[^A-Za-z\u00c0-\u{10ffff}]/gu, '').replace(/[a-z]+/g, (run) => run.toUpperCase())];
  const sounds = letters.map((letter) => SOUNDS[letter.charCodeAt(0) - 65] ?? '0');
  if (letters.length === 0) return '';
  const heard = sounds[0]! + sounds.slice(1).join('').replaceAll('0', '');
  return (
    letters[0]! +
    heard
      .replace(/(.)\1+/g, '$1')
      .slice(1)
      .padEnd(3, '0')
  );
}

function bytesOf(code: bigint | null): Buffer {
  if (code === null) return Buffer.alloc(0);
  return unhex(BigInt.asUintN(32, code).toString(16))!;
}

function unhex(text: string): Buffer | undefined {
  return /[^0-9a-f]/i.test(text) ? undefined : Buffer.from(text.length % 2 ? `0${text}` : text, 'hex');
}

export const encodingFunctions: SqliteFunctions = {
  mysql_md5: strict((data: Buffer) => digest('md5', data)),
  mysql_sha1: strict((data: Buffer) => digest('sha1', data)),
  mysql_sha2: strict((data: Buffer, bits: number) =>
    SHA2_SIZES.includes(bits || 256) ? digest(`sha${bits || 256}`, data) : null,
  ),
  mysql_crc32: strictInteger((data: Buffer) => crc32(data)),
  mysql_hex: strictExact((value: bigint | string | Buffer) =>
    (Buffer.isBuffer(value) ? value.toString('hex') : unsigned(value).toString(16)).toUpperCase(),
  ),
  mysql_unhex: strict(unhex),
  mysql_to_base64: strict((data: Buffer) => data.toString('base64').replace(/.{76}(?=.)/g, '$&\n')),
  mysql_from_base64: strict((text: string) => {
    const compact = text.replace(/[ \t-\r]/g, '');
    return BASE64_PATTERN.test(compact) ? Buffer.from(compact, 'base64') : null;
  }),
  mysql_conv: strict(convertBase),
  mysql_bit_count: strictExact((value: bigint | string) =>
    BigInt(unsigned(value).toString(2).replaceAll('0', '').length),
  ),
  mysql_inet_aton: strictInteger(addressNumber),
  mysql_ascii: strictInteger((data: Buffer) => data[0] ?? 0),
  mysql_ord: strictInteger((text: string) => {
    const [first = ''] = text;
    return Buffer.from(first).reduce((sum, byte) => sum * 256 + byte, 0);
  }),
  mysql_char: (...codes: (bigint | null)[]) => Buffer.concat(codes.map(bytesOf)),
  mysql_soundex: strict(soundex),
};
