/** MySQL's character sets, where the name of the encoding differs. */
const ENCODINGS = new Map([
  ['latin1', 'windows-1252'],
  ['latin7', 'iso-8859-13'],
  ['koi8r', 'koi8-r'],
  ['koi8u', 'koi8-u'],
  ['macroman', 'macintosh'],
  ['tis620', 'windows-874'],
  ['cp932', 'shift_jis'],
  ['ujis', 'euc-jp'],
  ['eucjpms', 'euc-jp'],
  ['euckr', 'euc-kr'],
]);

const DECLARATION = /^[ \t]*(?:\/\*M?!\d*[ \t]*)?SET[ \t]+(?:NAMES|CHARACTER[ \t]+SET|CHARSET)[ \t]+['"`]?(\w+)/im;

/** The code page that a SQL script declares with `SET NAMES`. */
export function declaredSqlEncoding(head: string): string | undefined {
  const name = DECLARATION.exec(head)?.[1]?.toLowerCase();
  if (name === undefined || /^(utf|ascii|binary|default)/.test(name)) return undefined;
  return ENCODINGS.get(name) ?? name;
}
