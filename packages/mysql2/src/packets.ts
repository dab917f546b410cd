import type { Command, Connection, Packet, PacketClass } from './mysql2-internals.js';

const HEADER_BYTES = 4;
const EOF = 0xfe;
const IN_TRANSACTION = 1;
const AUTOCOMMIT = 2;

/** The end of an answer. */
export interface Ending {
  /** A transaction is open, or the next statement opens one. */
  readonly inTransaction: boolean;
  readonly warnings: number;
}

/** Reads the OK or EOF packet that ends an answer. `undefined` for an error, which has no status. */
export function endingOf({ buffer, offset }: Packet): Ending | undefined {
  const marker = buffer[offset];
  if (marker !== 0 && marker !== EOF) return undefined;
  const skipNumber = (at: number) => at + ({ 0xfc: 3, 0xfd: 4, 0xfe: 9 }[buffer[at]!] ?? 1);
  const statusAt = marker === EOF ? offset + 3 : skipNumber(skipNumber(offset + 1));
  const status = buffer[statusAt]!;
  return {
    inTransaction: (status & IN_TRANSACTION) !== 0 || (status & AUTOCOMMIT) === 0,
    warnings: buffer.readUInt16LE(marker === EOF ? offset + 1 : statusAt + 2),
  };
}

/** A stored answer is the server's packets, each behind its length in place of its header. */
export function toStored({ buffer, offset, end }: Packet): Buffer {
  const stored = Buffer.allocUnsafe(HEADER_BYTES + end - offset);
  stored.writeUInt32LE(end - offset);
  buffer.copy(stored, HEADER_BYTES, offset, end);
  return stored;
}

/** Hands the command the same packets again, so that the driver builds the result just as it does on a miss. */
export function replay(
  command: Command,
  answer: Uint8Array,
  connection: Connection,
  PacketOfDriver: PacketClass,
): void {
  // The driver hands out slices of it.
  const bytes = Buffer.from(answer);
  const silent = Object.assign(Object.create(connection) as Connection, { writePacket() {}, _resetSequenceId() {} });
  let isDone = command.execute(undefined, silent);
  for (let start = 0; !isDone;) {
    const end = start + HEADER_BYTES + bytes.readUInt32LE(start);
    isDone = command.execute(new PacketOfDriver(0, bytes, start, end), silent);
    start = end;
  }
}
