/** Converts `performance.now()` times to the server's clock. An estimate may be early, but is never late. */
export class ServerClock {
  #offset: number | undefined;
  #highestOffset = Infinity;

  /** Records that the server's clock showed `serverTime` (milliseconds) between `sentAt` and `receivedAt`. */
  observe(serverTime: number, sentAt: number, receivedAt: number): void {
    const lowest = serverTime - receivedAt;
    const highest = serverTime + 1 - sentAt;
    this.#highestOffset = highest;
    // A slow reply gives only a loose bound, so keep the tightest one until a new sample contradicts it.
    const known = this.#offset;
    this.#offset = known === undefined || known > highest ? lowest : Math.max(known, lowest);
  }

  /** Returns 0 while the server's time is unknown. */
  toServerTime(localTime: number): number {
    return this.#offset === undefined ? 0 : Math.floor(localTime + this.#offset);
  }

  /** An estimate that is never early. It is infinite while the server's time is unknown. */
  toLatestServerTime(localTime: number): number {
    return localTime + this.#highestOffset;
  }
}
