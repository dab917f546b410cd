const TYPES = ['POINT', 'LINESTRING', 'POLYGON', 'MULTIPOINT', 'MULTILINESTRING', 'MULTIPOLYGON', 'GEOMETRYCOLLECTION'];
const TOKEN = /[a-z]+|[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|\S/gi;
const LITTLE_ENDIAN = Buffer.of(1);
const MAX_DEPTH = 64;

/** Well-known text as MySQL stores it: the SRID, then well-known binary. NULL if the text is not a geometry. */
export function geometryFromText(text: string, srid: number): Buffer | null {
  const reader = new GeometryReader(text.toUpperCase().match(TOKEN) ?? []);
  const bytes = reader.geometry(0);
  return reader.failed ? null : Buffer.concat([uint32(srid), bytes]);
}

class GeometryReader {
  failed = false;
  #at = 0;

  constructor(private readonly tokens: readonly string[]) {}

  geometry(depth: number): Buffer {
    const type = this.tokens[this.#at++] ?? '';
    this.failed ||= !TYPES.includes(type) || depth > MAX_DEPTH;
    return this.failed ? Buffer.alloc(0) : this.#typed(type, depth);
  }

  #typed(type: string, depth: number): Buffer {
    return Buffer.concat([LITTLE_ENDIAN, uint32(TYPES.indexOf(type) + 1), this.#body(type, depth)]);
  }

  #body(type: string, depth: number): Buffer {
    if (type === 'POINT') return this.#point();
    if (type === 'LINESTRING') return counted(this.#list(() => this.#point()));
    if (type === 'POLYGON') return counted(this.#list(() => this.#ring()));
    if (type.startsWith('MULTI')) return counted(this.#list(() => this.#typed(type.slice('MULTI'.length), depth)));
    const isEmpty = this.#accept('EMPTY') || this.tokens[this.#at + 1] === ')';
    if (isEmpty && this.#accept('(')) this.#expect(')');
    return counted(isEmpty ? [] : this.#list(() => this.geometry(depth + 1)));
  }

  #ring(): Buffer {
    const points = this.#list(() => this.#point());
    this.failed ||= !points[0]!.equals(points.at(-1)!);
    return counted(points);
  }

  #point(): Buffer {
    const enclosed = this.#accept('(');
    const bytes = Buffer.alloc(16);
    for (const offset of [0, 8]) {
      const coordinate = Number(this.tokens[this.#at++]);
      this.failed ||= !Number.isFinite(coordinate);
      bytes.writeDoubleLE(coordinate, offset);
    }
    if (enclosed) this.#expect(')');
    return bytes;
  }

  #list(item: () => Buffer): Buffer[] {
    this.#expect('(');
    const items = [item()];
    while (!this.failed && this.#accept(',')) items.push(item());
    this.#expect(')');
    return items;
  }

  #accept(token: string): boolean {
    const found = this.tokens[this.#at] === token;
    if (found) this.#at++;
    return found;
  }

  #expect(token: string): void {
    if (!this.#accept(token)) this.failed = true;
  }
}

function counted(items: readonly Buffer[]): Buffer {
  return Buffer.concat([uint32(items.length), ...items]);
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value >>> 0);
  return bytes;
}
