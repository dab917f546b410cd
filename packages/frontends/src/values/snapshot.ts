import { BytePayload, bytesOf, encodeValue, type ValueOptions } from './encoded-payload.js';
import { ARRAY_SIZE, BUFFER_SIZE, DATE_SIZE, NUMBER_SIZE, SLOT_SIZE } from './heap-size.js';
import { compact, objectSize, stringSize, structureSize } from './heap-size.js';
import type { Payload } from './payload.js';
import { isDateOrBuffer, isPlainArray, isPlainObject, MAX_PLAIN_DEPTH } from './plain-data.js';

/** Holds a value in this process. A tree of plain data stays objects, which copy several times faster than they parse. */
export function snapshot(value: unknown, options: ValueOptions): Payload {
  const { copy, compression } = options;
  if (copy && compression) return encoded(value, options);
  const builder = new TreeBuilder();
  const tree = builder.build(value, 0);
  if (tree !== NOT_A_TREE) return copy ? new CopiedTree(tree, builder.size) : new SharedValue(value, builder.size);
  // Encoding also refuses what cannot be cloned, and measures text and bytes inside Maps, Sets and typed arrays.
  const payload = encoded(value, { ...options, compression: false });
  return copy ? payload : new SharedValue(value, payload.size + structureSize(value));
}

/** Holds a value in this process that has just been read from `payload`. */
export function snapshotOfRead(value: unknown, payload: BytePayload): Payload {
  const builder = new TreeBuilder();
  const tree = builder.build(value, 0);
  return tree === NOT_A_TREE ? inHeap(payload.detached()) : new CopiedTree(tree, builder.size);
}

function encoded(value: unknown, options: ValueOptions): Payload {
  return inHeap(new BytePayload(options.codecs, bytesOf(encodeValue(value, options))));
}

function inHeap(payload: BytePayload): Payload {
  return { size: payload.size + BUFFER_SIZE, read: payload.read.bind(payload) };
}

/** A small Buffer is a slice of a shared pool, all of which it would keep alive. */
function ownCopy(bytes: Buffer): Buffer {
  const copy = Buffer.allocUnsafeSlow(bytes.length);
  bytes.copy(copy);
  return copy;
}

class SharedValue implements Payload {
  constructor(
    private readonly value: unknown,
    readonly size: number,
  ) {}

  read(): unknown {
    return this.value;
  }
}

class CopiedTree implements Payload {
  constructor(
    private readonly tree: unknown,
    readonly size: number,
  ) {}

  read(): unknown {
    const { tree } = this;
    return typeof tree === 'object' && tree !== null ? copyNode(tree) : tree;
  }
}

function copyNode(node: object): object {
  if (Array.isArray(node)) {
    const items = node.slice() as unknown[];
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      if (typeof item === 'object' && item !== null) items[index] = copyNode(item);
    }
    return items;
  }
  if (node instanceof Date) return new Date(node.getTime());
  if (node instanceof Buffer) return ownCopy(node);
  const fields: Record<string, unknown> = { ...node };
  for (const name in fields) {
    const field = fields[name];
    if (typeof field === 'object' && field !== null) fields[name] = copyNode(field);
  }
  return fields;
}

const NOT_A_TREE = Symbol('not a tree');

/** Copies and measures plain objects, arrays, Dates and Buffers in which nothing occurs twice. */
class TreeBuilder {
  size = 0;
  readonly #seen = new Set<object>();

  build(value: unknown, depth: number): unknown {
    switch (typeof value) {
      case 'string':
        this.size += stringSize(value);
        return compact(value);
      case 'number':
        if ((value | 0) !== value) this.size += NUMBER_SIZE;
        return value;
      case 'bigint':
        this.size += NUMBER_SIZE + SLOT_SIZE + value.toString(16).length / 2;
        return value;
      case 'object':
        return value === null ? null : this.#node(value, depth);
      case 'function':
      case 'symbol':
        return NOT_A_TREE;
      default:
        return value;
    }
  }

  #node(value: object, depth: number): unknown {
    if (depth > MAX_PLAIN_DEPTH || this.#seen.has(value)) return NOT_A_TREE;
    this.#seen.add(value);
    if (isPlainObject(value)) return this.#object(value, depth);
    if (isPlainArray(value)) return this.#array(value, depth);
    if (!isDateOrBuffer(value)) return NOT_A_TREE;
    if (value instanceof Date) {
      this.size += DATE_SIZE;
      return new Date(value.getTime());
    }
    this.size += BUFFER_SIZE + value.length;
    return ownCopy(value);
  }

  #object(value: Record<string, unknown>, depth: number): unknown {
    if (Object.getOwnPropertySymbols(value).length > 0) return NOT_A_TREE;
    const fields = { ...value };
    const names = Object.keys(fields);
    this.size += objectSize(names);
    for (const name of names) {
      const field = this.build(fields[name], depth + 1);
      if (field === NOT_A_TREE) return NOT_A_TREE;
      fields[name] = field;
    }
    return fields;
  }

  #array(value: unknown[], depth: number): unknown {
    const items = value.slice();
    this.size += ARRAY_SIZE + items.length * SLOT_SIZE;
    for (let index = 0; index < items.length; index++) {
      const item = this.build(items[index], depth + 1);
      if (item === NOT_A_TREE) return NOT_A_TREE;
      items[index] = item;
    }
    return items;
  }
}
