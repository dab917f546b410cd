/** Turns a moment of `performance.now()` into the server's time, erring only towards earlier. */
export class ServerClock {
  #offset: number | undefined;

  /** The server read `serverTime` (milliseconds) at some moment between `sentAt` and `receivedAt`. */
  observe(serverTime: number, sentAt: number, receivedAt: number): void {
    const lowest = serverTime - receivedAt;
    const highest = serverTime + 1 - sentAt;
    // A reply that was read late says little, so the best estimate is kept until a reading contradicts it.
    const known = this.#offset;
    this.#offset = known === undefined || known > highest ? lowest : Math.max(known, lowest);
  }

  /** 0 while the server's time is unknown. */
  at(moment: number): number {
    return this.#offset === undefined ? 0 : Math.floor(moment + this.#offset);
  }
}
