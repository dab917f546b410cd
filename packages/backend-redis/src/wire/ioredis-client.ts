import { connect, isIP, type Socket } from 'node:net';
import { loadLibrary } from '@unstale/core';
import type * as Ioredis from 'ioredis';
import type { Server } from '../settings/settings.js';

const KEEP_ALIVE_MS = 30_000;
const READ_BUFFER_BYTES = 2 ** 18;
let driver: typeof Ioredis | undefined;
let readBuffer: Buffer | undefined;

export function loadIoredis(): typeof Ioredis {
  return (driver ??= loadLibrary<typeof Ioredis>('ioredis'));
}

/** We open the socket, not ioredis, so that it can be destroyed or unreferenced while it is still connecting. */
export function openSocket({ endpoint, login: { tls, family } }: Server): Socket {
  // Reading into one shared buffer and emitting a copy avoids Node's stream code, a good part of a local round trip.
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
    ? loadLibrary<typeof import('node:tls')>('node:tls').connect({ servername, ...options, ...tls })
    : connect(options);
  return socket;
}

/**
 * An ioredis client for this one socket. It never queues, resends or reconnects, since each of those can apply an old
 * write after an invalidation. It gets no credentials, because its own handshake prints warnings and ignores a failed
 * SELECT.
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
