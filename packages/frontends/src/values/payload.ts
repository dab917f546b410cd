/** A value in the form that a cache holds it. */
export interface Payload {
  /** Bytes held. */
  readonly size: number;
  /** A copy of its own for each caller; `undefined` if it cannot be decoded. */
  read(): unknown;
}
