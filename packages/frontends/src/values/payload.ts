/** A value in the form that a cache holds it. */
export interface Payload {
  /** Bytes held. */
  readonly size: number;
  /** Set for a loader's value that no cache can hold. `read` then returns the value itself. */
  readonly unstorable?: true;
  /** A copy of its own for each caller; `undefined` if it cannot be decoded. */
  read(): unknown;
}
