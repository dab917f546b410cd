import { Warnings, type Codec } from '@unstale/core';

/** What is stored with an instance: the user's name for its codec, or the number of a built-in one. */
export type CodecId = string | number;

// The positions are stored, so they never change.
const BUILT_IN: readonly Codec<object, string>[] = [
  { class: URL, encode: (url: URL) => url.href, decode: (href) => new URL(href) },
  { class: URLSearchParams, encode: String, decode: (text) => new URLSearchParams(text) },
];

/** The codecs of one manager. */
export class Codecs {
  readonly warnings = new Warnings();
  readonly #byId: ReadonlyMap<CodecId, Codec<object, unknown>>;
  readonly #idByPrototype = new Map<unknown, CodecId>();

  constructor(given: Readonly<Record<string, Codec>> = {}) {
    this.#byId = new Map<CodecId, Codec>([...BUILT_IN.entries(), ...Object.entries(given)]);
    for (const [id, codec] of this.#byId) this.#idByPrototype.set(codec.class.prototype, id);
  }

  /** The codec of the instance's own class, or else of its nearest ancestor that has one. */
  idOf(instance: object): CodecId | undefined {
    for (let prototype: unknown = instance; (prototype = Object.getPrototypeOf(prototype));) {
      const id = this.#idByPrototype.get(prototype);
      if (id !== undefined) return id;
    }
    return undefined;
  }

  get(id: CodecId): Codec<object, unknown> | undefined {
    return this.#byId.get(id);
  }
}
