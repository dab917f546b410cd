import { createRequire } from 'node:module';
import { connect, isIP, type Socket } from 'node:net';
import type * as Ioredis from 'ioredis';
import type { Server } from '../settings/settings.js';

const KEEP_ALIVE_MS = 30_000;
const READ_BUFFER_BYTES = 2 ** 18;
const require = createRequire(import.meta.url);
let driver: typeof Ioredis | undefined;
let readBuffer: Buffer | undefined;

export function loadIoredis(): typeof Ioredis {
  return (driver ??= require('ioredis') as typeof Ioredis);
}

/** Opened here and not by ioredis, so that it can be destroyed, or kept from holding the process, from the start. */
export function openSocket({ endpoint, login: { tls, family } }: Server): Socket {
  // Reading into one buffer and passing on a copy skips the stream machinery, a good part of a local round trip.
  const buffer = (readBuffer ??= Buffer.allocUnsafeSlow(READ_BUFFER_BYTES));
  const callback = (length: number) => {
    const data = Buffer.allocUnsafe(length);
    buffer.copy(data, 0, 0, length);
    socket.emit('data', data);
    return true;
  };
  const options = { ...endpoint, family, onread: { buffer, callback } };
  const servername = endpoint.path === undefined && !isIP(endpoint.host) ? endpoint.host : undefined;
  const socket: Socket = tls
    ? (require('node:tls') as typeof import('node:tls')).connect({ servername, ...options, ...tls })
    : connect(options);
  return socket;
}

/**
 * A client for this one socket. It never queues, resends or reconnects, since each of those can put an old write on
 * top of an invalidation. It is told no login, because its own handshake prints warnings and ignores a failed SELECT.
 */
export function createClient(socket: Socket): Ioredis.Redis {
  return new (loadIoredis().Redis)({
    Connector: class extends loadIoredis().AbstractConnector {
      constructor() {
        super(0);
      }
      connect = () => Promise.resolve(socket);
      override disconnect = () => void socket.destroy();
    },
    lazyConnect: true,
    retryStrategy: null,
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    enableReadyCheck: false,
    disableClientInfo: true,
    maintNotifications: 'disabled',
    protocol: 2,
    connectTimeout: 0,
    keepAlive: KEEP_ALIVE_MS,
    // The socket is secure already; this only tells ioredis which event to wait for.
    tls: 'encrypted' in socket ? {} : undefined,
  });
}
