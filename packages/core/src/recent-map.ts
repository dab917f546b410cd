import { detach } from './strings.js';

/**
 * A bounded table for what is cheap to work out again. It keeps two generations and drops the older one whole, so that
 * a hit is one look-up and no bookkeeping. Whatever is used once in a generation stays.
 */
export class RecentMap<Value> {
  #young = new Map<string, Value>();
  #old = new Map<string, Value>();
  #youngBytes = 0;

  constructor(
    private readonly maxBytes: number,
    private readonly sizeOf: (key: string, value: Value) => number,
  ) {}

  get(key: string): Value | undefined {
    const young = this.#young.get(key);
    if (young !== undefined) return young;
    const old = this.#old.get(key);
    if (old !== undefined) this.set(key, old);
    return old;
  }

  set(key: string, value: Value): void {
    if (this.#young.get(key) === value) return;
    this.delete(key);
    const size = this.sizeOf(key, value);
    const room = this.maxBytes / 2;
    if (size > room) return;
    if (this.#youngBytes + size > room) {
      this.#old = this.#young;
      this.#young = new Map();
      this.#youngBytes = 0;
    }
    this.#young.set(detach(key), value);
    this.#youngBytes += size;
  }

  delete(key: string): void {
    const young = this.#young.get(key);
    if (young === undefined) return void this.#old.delete(key);
    this.#young.delete(key);
    this.#youngBytes -= this.sizeOf(key, young);
  }

  clear(): void {
    this.#young.clear();
    this.#old.clear();
    this.#youngBytes = 0;
  }
}
