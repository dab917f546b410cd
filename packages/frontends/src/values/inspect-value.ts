import { types } from 'node:util';
import type { CodecId, Codecs } from './codecs.js';
import { classNameOf, hasNoClass, isLeaf, lossOf } from './instances.js';
import { mapStep, pathOf, PathSegment, type Place } from './place.js';
import { codecFailure, invalidValue, UnstorableValue } from './value-errors.js';

/** What is stored in place of an instance. */
export type Encoded = readonly [codec: CodecId, data: unknown];

interface Node extends Place {
  readonly value: object;
  /** The nearest instance without a codec that this lies in, or is. */
  owner: Node | undefined;
  /** Whether a warning covers an instance that this lies in. */
  isWarnedOf: boolean;
  /** How many instances with codecs this lies in. */
  codecDepth: number;
}

const [MAP_KEY, SET_MEMBER, ENCODED] = [
  new PathSegment('.keys()'),
  new PathSegment('.values()'),
  new PathSegment('.encode()'),
];
/** Stops a codec whose data holds a new instance each time. */
const MAX_CODEC_DEPTH = 500;
const ADVICE = 'Give the class a codec in the "codecs" option of createCacheManager.';

/**
 * Looks through a value that is more than plain data, and encodes the instances that have a codec. It warns of those
 * that lose more than their methods, and throws for a value that cannot be held. With `isShared`, readers get the
 * value itself, so an instance loses nothing.
 */
export function inspectValue(value: unknown, codecs: Codecs, isShared: boolean): Map<object, Encoded> {
  return new Inspection(codecs, isShared).run(value);
}

class Inspection {
  readonly #encoded = new Map<object, Encoded>();
  /** Also the queue, so that depth costs no stack: a Map's loop reaches what is added on the way. */
  readonly #nodes = new Map<object, Node>();
  readonly #lossy: [node: Node, consequence: string][] = [];
  #unstorable: UnstorableValue | undefined;

  constructor(
    private readonly codecs: Codecs,
    private readonly isShared: boolean,
  ) {}

  run(value: unknown): Map<object, Encoded> {
    this.#add(value, undefined, 'value');
    for (const node of this.#nodes.values()) this.#visit(node);
    for (const [node, consequence] of this.#lossy) this.#warn(node, consequence);
    if (this.#unstorable) throw this.#unstorable;
    return this.#encoded;
  }

  #add(value: unknown, parent: Node | undefined, key: unknown): void {
    if (typeof value === 'function' || typeof value === 'symbol') return this.#refuse(`a ${typeof value}`, parent, key);
    if (typeof value !== 'object' || value === null || this.#nodes.has(value)) return;
    const { owner, isWarnedOf = false, codecDepth = 0 } = parent ?? {};
    this.#nodes.set(value, { value, parent, key, owner, isWarnedOf, codecDepth });
  }

  #visit(node: Node): void {
    const { value } = node;
    if (!hasNoClass(value)) {
      const id = this.codecs.idOf(value);
      if (id !== undefined) return this.#encode(node, id);
      if (types.isPromise(value)) return this.#refuse('a promise', node.parent as Node | undefined, node.key);
      if (!this.#acceptInstance(node) || isLeaf(value)) return;
    }
    if (types.isMap(value)) {
      for (const [key, item] of value) {
        this.#add(key, node, MAP_KEY);
        this.#add(item, node, mapStep(key));
      }
    } else if (types.isSet(value)) {
      for (const item of value) this.#add(item, node, SET_MEMBER);
    } else {
      for (const key of Object.keys(value)) this.#add((value as Record<string, unknown>)[key], node, key);
    }
  }

  #encode(node: Node, id: CodecId): void {
    let data: unknown;
    try {
      data = this.codecs.get(id)!.encode(node.value);
    } catch (cause) {
      throw codecFailure(id, 'encode', cause, pathOf(node));
    }
    if (data === undefined) throw codecFailure(id, 'encode', 'encode must return the data to store', pathOf(node));
    if (++node.codecDepth > MAX_CODEC_DEPTH) {
      throw codecFailure(id, 'encode', `instances lie more than ${MAX_CODEC_DEPTH} deep in each other`, pathOf(node));
    }
    this.#encoded.set(node.value, [id, data]);
    node.owner = undefined;
    this.#add(data, node, ENCODED);
  }

  /** Whether the instance can be stored without a codec. */
  #acceptInstance(node: Node): boolean {
    const { value } = node;
    if (!Array.isArray(value) && !types.isMap(value) && !types.isSet(value)) node.owner = node;
    const loss = this.isShared ? 'methods' : lossOf(value);
    // An object without fields inside a library's instance, such as a time zone, is usually one without state.
    if (loss === 'methods' || (loss === 'perhapsAllState' && node.isWarnedOf)) return true;
    if (loss === 'allState' || loss === 'perhapsAllState') {
      this.#cannotStore(node, 'whose state is hidden, so that its copy would be empty');
      return false;
    }
    if (!node.isWarnedOf) {
      const lost = loss === 'toJSON' ? 'its methods, toJSON included' : 'its methods and its hidden state';
      // Held back, since the instance may still turn out to hold something that cannot be copied.
      this.#lossy.push([node, `which comes back from the cache without ${lost}`]);
    }
    return (node.isWarnedOf = true);
  }

  /** In plain data, this is the caller's mistake. In an instance, it is how the class was written. */
  #refuse(what: string, parent: Node | undefined, key: unknown): void {
    if (parent?.owner) return this.#cannotStore(parent.owner, `which holds ${what}`);
    const advice = what === 'a promise' ? 'Await it first.' : 'Store only data.';
    throw invalidValue(`${pathOf({ parent, key })} is ${what}. ${advice}`);
  }

  #cannotStore(node: Node, reason: string): void {
    this.#warn(node, `${reason}. Such a value is not cached`);
    this.#unstorable ??= new UnstorableValue(`${describe(node)}, ${reason}. ${ADVICE}`);
  }

  #warn(node: Node, consequence: string): void {
    const message = () => `In a value for a cache, ${describe(node)}, ${consequence}. ${ADVICE}`;
    this.codecs.warnings.once(`class ${classNameOf(node.value)}`, message);
  }
}

const describe = (node: Node) => `${pathOf(node)} is an instance of ${classNameOf(node.value)}`;
