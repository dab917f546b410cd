/**
 * Keeps the instances of one class, and of its subclasses, in cached values.
 *
 * @example
 * const decimal: Codec<Decimal, string> = { class: Decimal, encode: String, decode: (text) => new Decimal(text) };
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- A codec written in place needs no annotations.
export interface Codec<Instance = any, Data = any> {
  /** The class itself. */
  readonly class: {
    /** What its instances inherit from. */
    readonly prototype: Instance;
  };
  /** Gives what is stored for an instance: any value that a cache takes, instances with codecs included. */
  encode(instance: Instance): Data;
  /** Builds an instance from what `encode` gave. It runs on every read. If it throws, the read is a miss. */
  decode(data: Data): Instance;
}
