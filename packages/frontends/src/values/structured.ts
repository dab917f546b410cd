import { DefaultDeserializer, deserialize, serialize } from 'node:v8';
import { messageOf } from '@unstale/core';
import { copyGraph } from './copy-graph.js';
import { invalidValue, UnstorableValue } from './value-errors.js';

export function serializeValue(value: unknown): Buffer {
  try {
    return serialize(value);
  } catch (cause) {
    // V8 quotes the offending object, which may hold anything.
    throw /could not be cloned|host object/.test(messageOf(cause))
      ? new UnstorableValue('it holds a Proxy or another object that cannot be cloned. Copy its data first.')
      : invalidValue(`${messageOf(cause)}. Store only what structuredClone accepts.`);
  }
}

const readView = (DefaultDeserializer.prototype as unknown as { _readHostObject: (this: unknown) => ArrayBufferView })
  ._readHostObject;

/** Node's deserializer returns views into its input; changing one would change the cache. */
class CopyingDeserializer extends DefaultDeserializer {
  _readHostObject(): ArrayBufferView {
    const view = readView.call(this);
    const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength).slice().buffer;
    if (Buffer.isBuffer(view)) return Buffer.from(bytes);
    return new (view.constructor as new (bytes: ArrayBuffer) => ArrayBufferView)(bytes);
  }
}

/** The objects belong to Node's own realm. */
export function deserializeRaw(bytes: Buffer): unknown {
  const deserializer = new CopyingDeserializer(bytes);
  deserializer.readHeader();
  return deserializer.readValue();
}

/** A test runner such as Jest runs code in a realm of its own, where Node's Date is not an `instanceof Date`. */
const IS_OTHER_REALM = !(deserialize(serialize({})) instanceof Object);

export function deserializeValue(bytes: Buffer): unknown {
  const value = deserializeRaw(bytes);
  return IS_OTHER_REALM ? copyGraph(value) : value;
}
