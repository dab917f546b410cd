import type { OpenStream } from './stream.js';

/**
 * SQLite says only whether another connection has committed. `readVersion` gives a value that changes then. It must ask
 * the connection that our own writes use, or each of them would flush the whole database too.
 */
export function sqliteStreams(readVersion: () => Promise<string | undefined>): OpenStream {
  return (listener) => {
    let known: string | undefined;
    let isClosed = false;
    // There is no version while a transaction holds the connection.
    const read = async () => {
      let version;
      while (!isClosed && version === undefined) version = await readVersion();
      return version;
    };
    return {
      unfollowed: [],
      async open() {
        known = await read();
        return [];
      },
      async catchUp() {
        const version = await read();
        if (version === known) return;
        known = version;
        const changes = listener.newChanges();
        changes.add('all');
        listener.commit(changes);
      },
      visibility: () => Promise.resolve(() => true),
      close: () => Promise.resolve(void (isClosed = true)),
    };
  };
}
