// A value with codecs is V8's serialisation of `[value, stand-ins]`. In the value, each instance is replaced by a
// stand-in, `[codec, data]`. V8 keeps the identity of objects, so the list tells a stand-in from any array of the user's.

import { types } from 'node:util';
import { messageOf, UnstaleError } from '@unstale/core';
import type { Codecs } from './codecs.js';
import { copyGraph } from './copy-graph.js';
import type { Encoded } from './inspect-value.js';
import { deserializeRaw, serializeValue } from './structured.js';
import { codecFailure, invalidValue } from './value-errors.js';

export function serializeWithCodecs(value: unknown, encoded: ReadonlyMap<object, Encoded>, codecs: Codecs): Buffer {
  const standIns: Encoded[] = [];
  const replace = (object: object, copy: (part: unknown) => unknown) => {
    // A getter may give a new instance each time, which the inspection has then not seen.
    const id = codecs.idOf(object);
    if (id === undefined) return undefined;
    const standIn = [id, copy(encoded.has(object) ? encoded.get(object)![1] : codecs.get(id)!.encode(object))] as const;
    standIns.push(standIn);
    return standIn;
  };
  try {
    const bytes = serializeValue([copyGraph(value, replace), standIns]);
    // A codec that cannot read its own data would otherwise show only as a miss.
    revive(deserializeRaw(bytes) as Stored, codecs);
    return bytes;
  } catch (cause) {
    throw cause instanceof UnstaleError ? cause : invalidValue(`${messageOf(cause)}.`, { cause });
  }
}

/** `undefined` if a codec is missing or fails. */
export function deserializeWithCodecs(bytes: Buffer, codecs: Codecs): unknown {
  const stored = deserializeRaw(bytes) as Stored;
  if (!stored[1].every(([id]) => codecs.get(id))) return undefined;
  try {
    return revive(stored, codecs);
  } catch (error) {
    const advice = 'Give a codec a new name when the form of its data changes.';
    codecs.warnings.once('decode', `A stored entry was taken as a miss. ${messageOf(error)} ${advice}`);
    return undefined;
  }
}

type Stored = readonly [value: unknown, standIns: readonly Encoded[]];

function revive([value, list]: Stored, codecs: Codecs): unknown {
  const standIns = new Set<object>(list);
  return copyGraph(value, (object, copy) => {
    if (!standIns.has(object)) return undefined;
    const [id, stored] = object as Encoded;
    const data = copy(stored);
    let instance: unknown;
    try {
      instance = codecs.get(id)!.decode(data);
    } catch (cause) {
      throw codecFailure(id, 'decode', cause);
    }
    if (instance != null && !types.isPromise(instance)) return instance;
    throw codecFailure(id, 'decode', 'decode must return the instance, and cannot be async');
  });
}
