import { UnstaleError } from '@unstale/core';

const NOT_TEXT: readonly (readonly [signature: string, explanation: string])[] = [
  ['\xff\xfe\0\0', 'is saved as UTF-32. Save it as UTF-8'],
  ['\0\0\xfe\xff', 'is saved as UTF-32. Save it as UTF-8'],
  ['\x1f\x8b', 'is compressed with gzip. Unpack it first'],
  ['\xfd7zXZ', 'is compressed with xz. Unpack it first'],
  ['\x28\xb5\x2f\xfd', 'is compressed with zstd. Unpack it first'],
  ['BZh91AY', 'is compressed with bzip2. Unpack it first'],
  ['PK\x03\x04', 'is a ZIP archive or an office document. Unpack it, or save it as plain text'],
  ['{\\rtf', 'is a rich-text document. Save it as plain text'],
  ['SQLite format 3\0', 'is a SQLite database. Name a text file'],
];

const BYTE_ORDER_MARKS = [
  ['\xef\xbb\xbf', 'utf-8'],
  ['\xff\xfe', 'utf-16le'],
  ['\xfe\xff', 'utf-16be'],
] as const;

/** The encoding that a file's first bytes prove, if any. Refuses the formats that are mistaken for text. */
export function detectEncoding(head: Buffer, name: string): string | undefined {
  const start = head.toString('latin1', 0, 16);
  const format = NOT_TEXT.find(([signature]) => start.startsWith(signature));
  if (format) throw new UnstaleError('FILE_ENCODING', `${name} ${format[1]}.`);
  return BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark))?.[1] ?? unmarkedUtf16(head, name);
}

/** In UTF-16 every space, digit and Latin letter has a zero byte, always on the same side. Other text has none. */
function unmarkedUtf16(head: Buffer, name: string): string | undefined {
  let [first, second, both] = [0, 0, 0];
  for (let index = 0; index + 1 < head.length; index += 2) {
    if (head[index] === 0 && head[index + 1] === 0) both++;
    else if (head[index] === 0) first++;
    else if (head[index + 1] === 0) second++;
  }
  const enough = head.length / 20;
  if (both > head.length / 5) {
    throw new UnstaleError('FILE_ENCODING', `${name} is binary, or saved as UTF-32. Save it as UTF-8 text.`);
  }
  if (second > enough && second > first * 3) return 'utf-16le';
  if (first > enough && first > second * 3) return 'utf-16be';
  return undefined;
}
