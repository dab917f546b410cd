import { types } from 'node:util';

/** What an instance loses when it is copied as a plain object. `methods` is the loss that users expect. */
export type Loss = 'methods' | 'toJSON' | 'someState' | 'allState' | 'perhapsAllState';

interface ClassTraits {
  readonly hasToJson: boolean;
  readonly hasGetters: boolean;
  readonly hasPrivateState: boolean;
  /** It extends one of the language's classes other than Object, which keep their state in internal slots. */
  readonly extendsNative: boolean;
}

// Private fields cannot be listed, so they are looked for in the class's source: as written, or compiled to a WeakMap.
const PRIVATE_STATE = /#[\p{ID_Start}_$]|\.set\(this,|[pP]rivate(?:Field|Add)\w*\)?\(this\b/u;
const TEXT_OR_COMMENT = /\/\/.*|\/\*[^]*?\*\/|'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|`(?:\\.|[^`\\$])*`/g;
const NATIVE = /^function [\w$]*\(\) \{\s*\[native code\]/;

const traitsByPrototype = new WeakMap<object, ClassTraits>();

/** An object literal of any realm, or an object without a prototype. */
export function hasNoClass(value: object): boolean {
  const prototype = Object.getPrototypeOf(value) as object | null;
  return prototype === null || (Object.getPrototypeOf(prototype) === null && classNameOf(value) === 'Object');
}

export function classNameOf(value: object): string {
  const name = (Object.getPrototypeOf(value) as object | null)?.constructor?.name;
  return name || Object.prototype.toString.call(value).slice('[object '.length, -1);
}

/** A built-in object that V8's serializer keeps, and that holds no other value. */
export function isLeaf(value: object): boolean {
  return (
    types.isDate(value) ||
    ArrayBuffer.isView(value) ||
    types.isArrayBuffer(value) ||
    types.isRegExp(value) ||
    types.isNativeError(value) ||
    types.isBoxedPrimitive(value)
  );
}

export function lossOf(instance: object): Loss {
  const { hasToJson, hasGetters, hasPrivateState, extendsNative } = traitsOf(Object.getPrototypeOf(instance) as object);
  if (Array.isArray(instance) || types.isMap(instance) || types.isSet(instance) || isLeaf(instance)) {
    return hasPrivateState ? 'someState' : hasToJson ? 'toJSON' : 'methods';
  }
  const visible = Object.keys(instance).length;
  if (hasPrivateState || extendsNative || Reflect.ownKeys(instance).length > visible) {
    return visible === 0 ? 'allState' : 'someState';
  }
  if (visible === 0 && (hasToJson || hasGetters)) return 'perhapsAllState';
  return hasToJson ? 'toJSON' : 'methods';
}

function traitsOf(prototype: object): ClassTraits {
  let traits = traitsByPrototype.get(prototype);
  if (!traits) traitsByPrototype.set(prototype, (traits = readTraits(prototype)));
  return traits;
}

function readTraits(start: object): ClassTraits {
  const traits = { hasToJson: false, hasGetters: false, hasPrivateState: false, extendsNative: false };
  for (let prototype: object | null = start; prototype; prototype = Object.getPrototypeOf(prototype) as object | null) {
    const members = Object.getOwnPropertyDescriptors(prototype) as Record<string, PropertyDescriptor | undefined>;
    const constructor: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
    const source = typeof constructor === 'function' ? Function.prototype.toString.call(constructor) : '';
    if (NATIVE.test(source) || constructor === Buffer) {
      return { ...traits, extendsNative: Object.getPrototypeOf(prototype) !== null };
    }
    // Iterators and generators have a tag, but no constructor.
    if (source === '' && Object.hasOwn(prototype, Symbol.toStringTag)) return { ...traits, extendsNative: true };
    traits.hasToJson ||= members.toJSON !== undefined;
    traits.hasGetters ||= Object.values(members).some((member) => member?.get !== undefined);
    traits.hasPrivateState ||= PRIVATE_STATE.test(source.replace(TEXT_OR_COMMENT, ''));
  }
  return traits;
}
