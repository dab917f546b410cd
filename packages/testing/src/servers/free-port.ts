import { randomInt } from 'node:crypto';
import { createServer } from 'node:net';

export const LOOPBACK = '127.0.0.1';

/** Below the ports given to outgoing connections, so that none takes a server's port while it restarts. */
const FIRST_PORT = 17_000;
const LAST_PORT = 26_000;

export async function freePort(): Promise<number> {
  for (let attempt = 1; ; attempt++) {
    const port = randomInt(FIRST_PORT, LAST_PORT);
    try {
      await new Promise((resolve, reject) => {
        const listener = createServer().once('error', reject);
        listener.listen(port, LOOPBACK, () => listener.close(resolve));
      });
      return port;
    } catch (error) {
      if (attempt === 100) throw error;
    }
  }
}
