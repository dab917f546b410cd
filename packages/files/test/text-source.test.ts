import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { declaredSqlEncoding, openText, readText } from '../src/index.js';

const folder = mkdtempSync(join(tmpdir(), 'unstale-files-'));
afterAll(() => rmSync(folder, { recursive: true }));

function save(content) {
  const path = join(folder, 'file.sql');
  writeFileSync(path, content);
  return path;
}

const latin1 = (text) => Buffer.from(text, 'latin1');
const utf16 = (text) => Buffer.from(text, 'utf16le');
const SAVERS = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-8 with two marks': (text) => Buffer.from(`\ufeff\ufeff${text}`),
  'UTF-16LE': utf16,
  'UTF-16LE with a mark': (text) => utf16(`\ufeff${text}`),
  'UTF-16BE': (text) => utf16(text).swap16(),
  'UTF-16BE with a mark': (text) => utf16(`\ufeff${text}`).swap16(),
};

describe.each(Object.entries(SAVERS))('%s', (_name, encode) => {
  it.each(['\n', '\r\n', '\r'])('reads like a clean file with %j line ends', async (lineEnd) => {
    const text = "-- Größe\n\nSELECT '€ 日本 😀';\n";
    expect(await readText(save(encode(text.replaceAll('\n', lineEnd))))).toBe(text);
  });

  it('keeps characters and line ends that straddle chunks', async () => {
    const lengths = fc.oneof(fc.integer({ min: 32_755, max: 32_770 }), fc.integer({ min: 65_520, max: 65_540 }));
    const property = fc.asyncProperty(lengths, async (length) => {
      const text = `${'x'.repeat(length)}\n😀\né\n`;
      expect(await readText(save(encode(text.replaceAll('\n', '\r\n'))))).toBe(text);
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });
});

describe('a legacy code page', () => {
  it('is read when the option names it', async () => {
    expect(await readText(save(latin1('\x80 \x93caf\xe9\x94')), { encoding: 'cp1252' })).toBe('€ “café”');
  });

  it('is read when the file declares it', async () => {
    const path = save(latin1("/*!40101 SET NAMES koi8r */;\nSELECT '\xc4\xc1';"));
    expect(await readText(path, { declaration: declaredSqlEncoding })).toContain("'да'");
  });

  it('yields to a byte-order mark, and its declaration to valid UTF-8', async () => {
    expect(await readText(save('\ufeffé'), { encoding: 'latin1' })).toBe('é');
    expect(await readText(save('café'), { encoding: 'latin1' })).toBe('café');
    expect(await readText(save('SET NAMES latin1; é'), { declaration: declaredSqlEncoding })).toContain('é');
  });

  it('is otherwise refused with the line, the cause and the fix', async () => {
    const path = save(Buffer.concat([Buffer.from('\ufffd line\r\n'.repeat(20_000)), latin1('caf\xe9\nmore\n')]));
    await expect(openText(path, { advice: 'Pass --encoding.' })).rejects.toMatchObject({
      code: 'FILE_ENCODING',
      message: `Line 20001 of ${path} is not valid UTF-8: it seems to be in a legacy code page. Pass --encoding.`,
    });
  });
});

it('keeps a lone CR in a file with LF line ends', async () => {
  expect(await readText(save("a\n'b\rc'\n"))).toBe("a\n'b\rc'\n");
});

it('reads an empty file', async () => {
  expect(await readText(save(''))).toBe('');
});

it('can be read again, with progress', async () => {
  const source = await openText(save('x'.repeat(100_000)));
  for (let pass = 0; pass < 2; pass++) {
    const progress = [];
    let length = 0;
    for await (const chunk of source.chunks((bytes) => progress.push(bytes))) length += chunk.length;
    expect([length, progress]).toEqual([100_000, [65_536, 100_000]]);
  }
  await source.close();
});

it.each([
  ['a missing file', () => readText(join(folder, 'none')), 'FILE_NOT_FOUND', /no file/],
  ['a folder', () => readText(folder), 'FILE_UNREADABLE', /is a folder/],
  ['gzip', () => readText(save(gzipSync('SELECT 1'))), 'FILE_ENCODING', /gzip/],
  ['UTF-32', () => readText(save(latin1('a\0\0\0b\0\0\0'))), 'FILE_ENCODING', /UTF-32/],
  ['a cut-off file', () => readText(save(utf16('\ufeffa\nb').subarray(0, -1))), 'FILE_ENCODING', /Line 2.*damaged/],
  ['an unknown encoding', () => readText(save('a'), { encoding: 'klingon' }), 'FILE_ENCODING', /"klingon"/],
])('names the cause for %s', async (_name, read, code, message) => {
  await expect(read()).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
});
