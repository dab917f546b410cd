import { DefaultDeserializer, serialize } from 'node:v8';
import { messageOf, UnstaleError } from '@unstale/core';

export function serializeValue(value: unknown): Buffer {
  try {
    return serialize(value);
  } catch (cause) {
    // V8 quotes the offending function's source, which may hold anything.
    const reason = /could not be cloned/.test(messageOf(cause))
      ? 'it holds a function, a symbol or another object that cannot be cloned'
      : messageOf(cause);
    throw new UnstaleError(
      'INVALID_VALUE',
      `The value cannot be cached: ${reason}. Store only what structuredClone accepts.`,
    );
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

export function deserializeValue(bytes: Buffer): unknown {
  const deserializer = new CopyingDeserializer(bytes);
  deserializer.readHeader();
  return deserializer.readValue();
}
