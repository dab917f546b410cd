import { existsSync, rmSync } from 'node:fs';
import { connect } from 'node:net';
import { LOOPBACK } from './free-port.js';
import { programPath } from './installed.js';
import { ServerProcess } from './server-process.js';

export interface MemcachedServer extends ServerProcess {
  /** `memcached://host:port`. The backend's `servers` option takes this or `address`. */
  readonly url: string;
  /** Sends one line of the text protocol, such as `stats`, and returns the reply. */
  command(line: string): Promise<string>;
}

/** `args` are more arguments for `memcached`, such as `['-m', '4']`. */
export async function startMemcached({ args = [] }: { args?: readonly string[] } = {}): Promise<MemcachedServer> {
  const server = await ServerProcess.start({
    name: 'memcached',
    program: programPath('memcached', 'memcached'),
    args(port, sandbox) {
      rmSync(sandbox.path('pid'), { force: true });
      return ['-l', LOOPBACK, '-p', String(port), '-U', '0', '-t', '1', '-P', sandbox.path('pid'), ...args];
    },
    // It prints nothing, but writes this file once it listens.
    isReady: (_log, sandbox) => existsSync(sandbox.path('pid')),
  });
  async function command(line: string): Promise<string> {
    const socket = connect(server.port, server.host).setEncoding('latin1');
    socket.write(`${line}\r\n`);
    let reply = '';
    for await (const text of socket) {
      reply += text as string;
      if (/^(END|OK|DELETED|NOT_FOUND|TOUCHED|RESET|BUSY.*|\w*ERROR.*)\r\n$/m.test(reply.slice(-200))) break;
    }
    return reply.trimEnd();
  }
  return Object.assign(server, { url: `memcached://${server.address}`, command });
}
